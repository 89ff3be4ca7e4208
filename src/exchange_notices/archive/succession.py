"""Where an event stands against what has been issued, and what may follow what."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from exchange_notices.archive.changes import (
    ChangedFigure,
    changed_figures,
    changed_terms,
    listed_in_notice,
    restored,
    snapshot,
)
from exchange_notices.archive.record import Record
from exchange_notices.archive.store import Archive, Issued
from exchange_notices.calculation.adjustment import Adjustment
from exchange_notices.calculation.figures import figures_of
from exchange_notices.events.event import SETTLED
from exchange_notices.events.source import Source, identity_of
from exchange_notices.events.terms import Term
from exchange_notices.faults import Fault, quoted, refusal, shown
from exchange_notices.rendering.history import ChangedTerm, Earlier
from exchange_notices.workspace import event_files

# The terms that a final notice's figures rest on.
_FIGURE_TERMS = ("actions", "cum_price", "ex_date", "currency")


@dataclass(frozen=True)
class Succession:
    source: Source
    adjustment: Adjustment
    archive: Archive
    issued: Issued

    @property
    def history(self) -> list[Record]:
        return self.issued.histories.get(self.source.id, [])

    @property
    def last(self) -> Record | None:
        return self.history[-1] if self.history else None

    @cached_property
    def terms(self) -> dict[str, Term]:
        return snapshot(self.source)

    @cached_property
    def changes(self) -> list[ChangedTerm]:
        return self._changes_since(self.last) if self.last else []

    def _changes_since(self, record: Record) -> list[ChangedTerm]:
        return changed_terms(restored(self.archive.read_json(record, "terms.json")), self.terms)

    @property
    def is_unchanged(self) -> bool:
        return self.last is not None and not self.changes

    def figure_changes(self, record: Record) -> list[ChangedFigure]:
        issued = self.archive.read_json(record, "figures.json")
        return list(changed_figures(issued, figures_of(self.adjustment)))

    def earlier(self) -> Earlier | None:
        """What the notice cites. A draft of an unchanged event is that of its last notice."""
        history = self.history[:-1] if self.is_unchanged else self.history
        if not history:
            return None
        changes = self._changes_since(history[-1]) if self.is_unchanged else self.changes
        return Earlier(history[-1].number, history[-1].day, tuple(listed_in_notice(changes)))

    def number(self) -> tuple[int, int]:
        """The year and serial that the notice gets."""
        event, year = self.source.event, self.adjustment.date.year
        numbering = self.adjustment.venue.numbering
        serial = self.issued.next_serial(event.venue, year)
        if event.number is None:
            return year, serial
        stated = numbering.read(event.number)
        if stated is None:
            problem = "is not in the venue's form"
        elif taken := self.issued.by_number.get((event.venue, *stated)):
            problem = f"was issued on {taken.date} for {taken.company}, and cannot be used again"
        elif stated[0] != year:
            problem = f"is not a number of {year}, the year of the notice's date"
        else:
            return stated
        raise refusal(
            f"number: {quoted(event.number)} {problem}; the next free one is "
            f"{numbering.write(year, serial)}, which it gets if you remove 'number'",
            key="number",
        )

    def corrected(self) -> Record | None:
        event = self.source.event
        number = (
            self.adjustment.venue.numbering.read(event.corrects.number) if event.corrects else None
        )
        return self.issued.by_number.get((event.venue, *number)) if number else None

    def faults(self, notices: Path) -> Iterator[Fault]:
        """What forbids issuing this event now. `notices` is the folder of event files."""
        event, last = self.source.event, self.last
        yield from self._one_file_one_history(notices)
        if last and last.venue != event.venue:
            message = (
                f"venue: this event was issued at {last.venue}; use a new file for another venue"
            )
            yield Fault(message, key="venue")
        if last and self.adjustment.date < last.day:
            message = (
                f"date: it is before {last.date}, when {last.number} was issued; remove or mend it"
            )
            yield Fault(message, key="date")
        if last and last.company != event.company.name and last.ticker != event.company.ticker:
            message = (
                f"this notice will follow {last.number}, which is about {last.company}; "
                "if it is another event, give it another file name or 'id'"
            )
            yield Fault(message, key="company", warning=True)
        yield from self._correction_is_sound() if event.corrects else self._final_figures_stand()

    def _one_file_one_history(self, notices: Path) -> Iterator[Fault]:
        source, event = self.source, self.source.event
        alike = [] if self.history or event.id else list(self._alike())
        if not (alike or self.history):
            return
        others = {
            identity_of(path): path for path in event_files(notices) if not _same(path, source.path)
        }
        if source.id in others:
            message = (
                f"{shown(others[source.id])} has the same id, {quoted(source.id)}; "
                "remove one file, or give this one an 'id' of its own"
            )
            yield Fault(message, key="id")
        for record in alike:
            changed = {change.key.partition(".")[0] for change in self._changes_since(record)}
            is_running = record.stage in ("anticipated", "confirmed")
            same_day = record.ex_date is not None and "ex_date" not in changed
            same_kinds = record.kinds == [action.kind for action in event.actions]
            # While its file is there, only a copy is suspect; once that is gone, far more is.
            if record.id in others:
                is_suspect = record.ticker == event.company.ticker and not changed & {
                    "ex_date",
                    "actions",
                }
            else:
                is_suspect = is_running or same_day or (same_kinds and "actions" not in changed)
            if is_suspect:
                yield Fault(
                    f"this looks like the event {quoted(record.id)} (notice {record.number}) in a "
                    f"renamed or copied file; add 'id: {record.id}' to continue its history, "
                    f"or 'id: {source.id}' if it is another event",
                    key="id",
                )
                return

    def _alike(self) -> Iterator[Record]:
        event = self.source.event
        for *_, last in self.issued.histories.values():
            if last.venue == event.venue and (
                last.ticker.casefold() == event.company.ticker.casefold()
                or last.company.casefold() == event.company.name.casefold()
            ):
                yield last

    def _correction_is_sound(self) -> Iterator[Fault]:
        event, target = self.source.event, self.corrected()
        assert event.corrects
        number, latest = quoted(event.corrects.number), self.last
        if target is None and latest is None:
            message = (
                f"corrects: {number} is not in this archive; check that it was issued elsewhere"
            )
            yield Fault(message, key="corrects.number", warning=True)
        elif target is None or target.id != self.source.id:
            known = ", ".join(record.number for record in self.history) or "none"
            message = (
                f"corrects: {number} is not a notice of this event, whose notices are: {known}"
            )
            yield Fault(message, key="corrects.number")
        elif later := next((r for r in self.history if r.corrects == target.number), None):
            message = (
                f"corrects: {later.number} has already corrected {number}; "
                f"remove 'corrects', or name {later.number} if that needs correcting too"
            )
            yield Fault(message, key="corrects.number")
        elif target.stage not in SETTLED:
            yield from self._final_figures_stand()

    def _final_figures_stand(self) -> Iterator[Fault]:
        stage = self.source.event.stage
        final = next((r for r in reversed(self.history) if r.stage in SETTLED), None)
        if final is None or any(record.corrects == final.number for record in self.history):
            return
        terms = self._changes_since(final)
        moved = [c.label for c in terms if c.key.partition(".")[0] in _FIGURE_TERMS]
        if stage in SETTLED:
            # The list of new series may add figures to the final notice's, and leave some out.
            moved += [
                change.label
                for change in self.figure_changes(final)
                if change.old is not None and (change.new is not None or stage == final.stage)
            ]
        elif stage != "cancelled":
            moved.append("Stage")
        if moved:
            yield Fault(
                f"this changes the figures of the issued final notice {final.number} "
                f"({', '.join(moved[:3])}); add 'corrects' with 'number: {final.number}' "
                "and a 'reason'",
                key="corrects",
            )


def _same(one: Path, other: Path) -> bool:
    return one.name.casefold() == other.name.casefold() and one.resolve() == other.resolve()
