"""Which notice may follow which, and when it must say that it is a correction."""

from collections.abc import Iterator
from datetime import date

from exchange_notices.archive.record import Record
from exchange_notices.archive.succession import Succession
from exchange_notices.events.event import SETTLED
from exchange_notices.faults import Fault, quoted

# The terms that a final notice's figures rest on.
_FIGURE_TERMS = ("actions", "cum_price", "ex_date", "currency")


def out_of_sequence(succession: Succession, today: date) -> Iterator[Fault]:
    if last := succession.last:
        yield from _follows(succession, last, today)
    if faults := list(_unsound_correction(succession)):
        yield from faults
    else:
        yield from _uncorrected_figures(succession)


def _follows(succession: Succession, last: Record, today: date) -> Iterator[Fault]:
    event = succession.source.event
    if last.venue != event.venue:
        message = f"venue: this event was issued at {last.venue}; use a new file for another venue"
        yield Fault(message, key="venue")
    # A notice that was dated ahead by mistake must not hold up its own correction.
    if succession.adjustment.date < last.day <= today:
        message = (
            f"date: it is before {last.date}, when {last.number} was issued; remove or mend it"
        )
        yield Fault(message, key="date")
    is_other_company = last.company != event.company.name and last.ticker != event.company.ticker
    if is_other_company or (last.stage == "cancelled" != event.stage):
        message = (
            f"this notice will follow {last.number} ({last.title}); "
            "if it is about another event, give it another file name"
        )
        yield Fault(message, key="stage", warning=True)


def _unsound_correction(succession: Succession) -> Iterator[Fault]:
    corrects, target = succession.source.event.corrects, succession.corrected()
    if corrects is None:
        return
    number, key = quoted(corrects.number), "corrects.number"
    if target is None and not succession.history:
        message = f"corrects: {number} is not in this archive; check that it was issued elsewhere"
        yield Fault(message, key=key, warning=True)
    elif target is None or target.id != succession.source.id:
        known = ", ".join(record.number for record in succession.history) or "none"
        message = f"corrects: {number} is not a notice of this event, whose notices are: {known}"
        yield Fault(message, key=key)
    elif later := next((r for r in succession.history if r.corrects == target.number), None):
        message = (
            f"corrects: {later.number} has already corrected {number}; "
            f"remove 'corrects', or name {later.number} if that needs correcting too"
        )
        yield Fault(message, key=key)


def _uncorrected_figures(succession: Succession) -> Iterator[Fault]:
    """The earliest notice in force whose figures change is the one to correct."""
    for record in _in_force(succession.history):
        if moved := _moved(succession, record):
            if record != succession.corrected():
                yield Fault(
                    f"this changes the figures of the issued {record.stage.replace('_', ' ')} "
                    f"notice {record.number} ({', '.join(moved[:3])}); "
                    f"add 'corrects' with the number {record.number} and a reason",
                    key="corrects",
                )
            return


def _in_force(history: list[Record]) -> list[Record]:
    """The last final notice and the last list of new series after it, unless corrected."""
    found: list[Record] = []
    for record in history:
        numbers = [earlier.number for earlier in found]
        if record.corrects in numbers:
            del found[numbers.index(record.corrects) :]
        if record.stage in SETTLED:
            is_list = record.stage == "new_series"
            found = [*(r for r in found if is_list and r.stage == "final"), record]
    return found


def _moved(succession: Succession, record: Record) -> list[str]:
    stage = succession.source.event.stage
    terms = succession.changes_since(record)
    moved = [change.label for change in terms if change.key.partition(".")[0] in _FIGURE_TERMS]
    if stage == "cancelled":
        return moved
    if stage not in (record.stage, "new_series"):
        return [*moved, "Stage"]
    # The list of new series may add figures to the final notice's, and leave some out.
    return moved + [
        change.label
        for change in succession.figure_changes(record)
        if change.old is not None and (change.new is not None or stage == record.stage)
    ]
