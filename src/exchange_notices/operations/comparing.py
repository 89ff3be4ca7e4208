"""What has changed since an event's last issued notice."""

from dataclasses import dataclass

from exchange_notices.archive.changes import Change
from exchange_notices.archive.identity import second_history
from exchange_notices.archive.succession import Succession
from exchange_notices.events.event import CALLED_OFF
from exchange_notices.events.terms import Term
from exchange_notices.faults import raise_errors
from exchange_notices.operations.drafting import succession_of
from exchange_notices.operations.preparing import StrPath, prepare

__all__ = ["Change", "Difference", "diff", "difference_of"]


@dataclass(frozen=True)
class Difference:
    """`since` is the number of the last issued notice, if there is one."""

    since: str | None = None
    terms: tuple[Change, ...] = ()
    figures: tuple[Change, ...] = ()


def difference_of(succession: Succession | None) -> Difference:
    if not (succession and succession.last):
        return Difference()
    terms = [Change(c.key, c.label, _text(c.old), _text(c.new)) for c in succession.changes]
    figures = []
    if succession.source.event.stage not in CALLED_OFF:
        figures = succession.figure_changes(succession.last)
    return Difference(succession.last.number, tuple(terms), tuple(figures))


def _text(term: Term | None) -> str | None:
    return ", ".join(term.values) if term else None


def diff(file: StrPath) -> Difference:
    """Compare an event file with its last issued notice."""
    succession = succession_of(prepare(file).sound())
    if succession:
        raise_errors(map(succession.source.document.locate, second_history(succession)))
    return difference_of(succession)
