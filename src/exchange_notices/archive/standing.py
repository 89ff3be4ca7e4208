"""What has become of each notice of an event, given those that came after it."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from exchange_notices.archive.record import Record
from exchange_notices.events.event import SETTLED


class Standing(NamedTuple):
    """`successor` is the notice that made it so."""

    name: Literal["current", "superseded", "corrected", "cancelled"]
    successor: Record | None = None


def standings(history: Sequence[Record]) -> list[Standing]:
    """One for each notice of an event, the oldest first."""
    corrected = corrections(history)
    return [
        _standing(record, history[index + 1 :], corrected.get(record.number))
        for index, record in enumerate(history)
    ]


def _standing(record: Record, later: Sequence[Record], correction: Record | None) -> Standing:
    if later and later[-1].stage == "cancelled":
        return Standing("superseded" if record.stage == "cancelled" else "cancelled", later[-1])
    if correction:
        return Standing("corrected", correction)
    # The list of new series adds to a final notice, which stays in force.
    replacing = [other for other in later if (record.stage, other.stage) != ("final", "new_series")]
    return Standing("superseded", replacing[-1]) if replacing else Standing("current")


def corrections(history: Sequence[Record]) -> dict[str, Record]:
    """The notice that first corrected each corrected one, by the latter's number."""
    found: dict[str, Record] = {}
    for index, record in enumerate(history):
        if record.corrects:
            for number in (record.corrects, *_also_corrected(record, history[:index])):
                found.setdefault(number, record)
    return found


def _also_corrected(correction: Record, before: Sequence[Record]) -> list[str]:
    if correction.format > 1:
        return correction.also_corrects
    # Format 1 names the earliest wrong notice, and those that repeat its figures come after it.
    settled = [record.number for record in before if record.stage in SETTLED]
    return settled[settled.index(correction.corrects) :] if correction.corrects in settled else []
