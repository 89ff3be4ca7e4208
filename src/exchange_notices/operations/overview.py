"""The morning's overview: where each event stands and what is due."""

import datetime
from dataclasses import dataclass
from pathlib import Path

from exchange_notices import clock
from exchange_notices.archive.identity import second_history
from exchange_notices.archive.record import Record
from exchange_notices.archive.store import Archive, Issued
from exchange_notices.archive.succession import Succession
from exchange_notices.calculation.schedule import trading_dates
from exchange_notices.events.event import PENDING
from exchange_notices.events.source import identity_of
from exchange_notices.events.terms import label_of
from exchange_notices.faults import Fault, NoticeError, has_errors
from exchange_notices.operations.preparing import Prepared, StrPath, prepare
from exchange_notices.workspace import Workspace, event_files


@dataclass(frozen=True)
class Status:
    """One event. `issued` is its last notice's number, and `next` is to be done by `due`."""

    id: str
    file: Path | None
    company: str | None = None
    ticker: str | None = None
    venue: str | None = None
    stage: str | None = None
    ex_date: datetime.date | None = None
    open_terms: tuple[str, ...] = ()
    issued: str | None = None
    unpublished: bool = False
    next: str | None = None
    due: datetime.date | None = None
    overdue: bool = False
    faults: tuple[Fault, ...] = ()


def status(workspace: StrPath | None = None) -> list[Status]:
    """Every event: first the overdue, then those with errors, then by the date due."""
    place = Workspace.require(workspace)
    archive = Archive(place.issued)
    issued = archive.issued()
    rows = [_of_file(file, archive, issued) for file in event_files(place.notices)]
    with_file = {row.id for row in rows}
    rows += (
        _without_file(history[-1])
        for identity, history in issued.histories.items()
        if identity not in with_file and history[-1].stage in PENDING
    )
    return sorted(rows, key=_urgency)


def _urgency(row: Status) -> tuple[bool, bool, bool, datetime.date, str]:
    is_sound = not has_errors(row.faults)
    return not row.overdue, is_sound, row.next is None, row.due or datetime.date.max, row.id


def _of_file(file: Path, archive: Archive, issued: Issued) -> Status:
    try:
        prepared = prepare(file)
        succession = Succession(prepared.source, prepared.adjustment, archive, issued)
        unpublished = not succession.is_unchanged
        faults = (
            *prepared.faults,
            *map(prepared.source.document.locate, second_history(succession)),
        )
    except NoticeError as error:
        identity = identity_of(file)
        history = issued.histories.get(identity)
        number = history[-1].number if history else None
        return Status(identity, file, issued=number, next="Mend the file", faults=error.faults)
    event, adjustment = prepared.source.event, prepared.adjustment
    task, due = _next(prepared, succession.last, unpublished=unpublished)
    open_terms = [label_of(event, key) for key in adjustment.open_terms]
    if adjustment.section_is_open and unpublished:
        open_terms.append("Rulebook section")
    return Status(
        id=prepared.source.id,
        file=file,
        company=event.company.name,
        ticker=event.company.ticker,
        venue=event.venue,
        stage=event.stage,
        ex_date=event.ex_date or None,
        open_terms=tuple(open_terms),
        issued=succession.last.number if succession.last else None,
        unpublished=unpublished,
        next="Mend the file" if has_errors(faults) else task,
        due=due,
        overdue=due is not None and due < clock.today(adjustment.venue.timezone),
        faults=faults,
    )


def _next(
    prepared: Prepared, last: Record | None, *, unpublished: bool
) -> tuple[str | None, datetime.date | None]:
    """Members must know before the re-calculation, and have the new series before they trade."""
    adjustment = prepared.adjustment
    event, schedule = adjustment.event, adjustment.schedule
    recalculation = schedule.recalculation_date or min(trading_dates(event).values(), default=None)
    trading = schedule.resumption_date or event.ex_date or None
    if unpublished:
        if last and last.stage == event.stage and event.stage not in PENDING:
            return "Publish the changes", _next(prepared, last, unpublished=False)[1]
        due = trading if event.stage == "new_series" else recalculation
        return f"Publish the {event.stage.replace('_', ' ')} notice", due
    if event.stage == "new_series" or not adjustment.changes_contracts:
        return None, None
    if event.stage != "final":
        return "Publish the final notice", recalculation
    if adjustment.venue.series.own_notice and (adjustment.regular.adjusts or adjustment.baskets):
        return "Publish the new series notice", trading
    return None, None


def _without_file(last: Record) -> Status:
    ex_date = datetime.date.fromisoformat(last.ex_date) if last.ex_date else None
    return Status(
        id=last.id,
        file=None,
        company=last.company,
        ticker=last.ticker,
        venue=last.venue,
        stage=last.stage,
        ex_date=ex_date,
        issued=last.number,
        next=f"Restore the file, or give its successor 'id: {last.id}'",
        due=ex_date,
        overdue=ex_date is not None and ex_date < clock.now().date(),
    )
