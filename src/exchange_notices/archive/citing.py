"""What a notice tells members about the one before it: only changes that they would recognise."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from exchange_notices.archive.corrections import correction_of
from exchange_notices.archive.products import products_of
from exchange_notices.archive.record import Record
from exchange_notices.archive.succession import Succession
from exchange_notices.events.terms import Term
from exchange_notices.rendering.history import ChangedTerm, Earlier

# The notice's own text, what stands in full further down, and how the desk did its work.
_NOT_LISTED = (
    "stage", "text", "remarks", "contacts", "corrects", "series", "products",
    "venue", "market", "trades", "press_release", "company.short_name", "suspension_reason",
)  # fmt: skip
# Left out, these have the venue's value, which the notice printed. "Not stated" would be untrue.
_VENUE_DECIDES = ("rules", "recalculation_date", "adjust", "rounding")
# A dividend's own row says that its company has come or gone.
_ONLY_IF_RENAMED = ("companies",)
_LISTS = ("strikes", "future_prices", "contract_sizes")
# Members must hear that one of these is gone. Any other fact that is left out is not withdrawn.
_WITHDRAWN_IF_LEFT_OUT = ("actions", "dividends", "suspended")


def earlier_of(succession: Succession) -> Earlier | None:
    if not succession.before:
        return None
    last = succession.before[-1]
    rows = (*_changed_products(succession, last), *_listed(succession.changes_since(last)))
    return Earlier(last.number, last.day, last.stage, rows, correction_of(succession))


def _changed_products(succession: Succession, last: Record) -> Iterator[ChangedTerm]:
    """Those that the notices name, whether or not the event states them."""
    old, new = products_of(succession.archive, last), succession.subject.outline.products
    if new and old != new and succession.subject.could_be(last.kinds, None):
        label = "Products"
        yield ChangedTerm("products", label, Term(label, "choice", old), Term(label, "choice", new))


def _listed(changes: list[ChangedTerm]) -> Iterator[ChangedTerm]:
    dropped = _dropped_actions(changes)
    for change in changes:
        top = change.key.partition(".")[0]
        if {top, change.key} & {*_NOT_LISTED} or change.key.startswith(dropped):
            continue
        if change.key.endswith((".called", ".market")):
            continue
        if change.old and change.new:
            yield from (
                _changed_values(change, change.old, change.new) if top in _LISTS else [change]
            )
        elif top in (*_VENUE_DECIDES, *_ONLY_IF_RENAMED, *_LISTS):
            continue
        elif change.new or top in _WITHDRAWN_IF_LEFT_OUT:
            yield _with_flag_stated(change)


def _dropped_actions(changes: list[ChangedTerm]) -> tuple[str, ...]:
    """The row of actions says that one is gone, so its terms need no rows."""
    row = next((change for change in changes if change.key == "actions"), None)
    if not (row and row.old and row.new):
        return ()
    return tuple(f"actions.{kind}." for kind in row.old.values if kind not in row.new.values)


def _with_flag_stated(change: ChangedTerm) -> ChangedTerm:
    """A flag that is left out is off. A meeting's outcome that is left out is not known."""
    stated = change.old or change.new
    if not stated or stated.kind != "flag" or change.key == "meeting.approved":
        return change
    off = replace(stated, values=("no",))
    return replace(change, old=change.old or off, new=change.new or off)


def _changed_values(change: ChangedTerm, old: Term, new: Term) -> Iterator[ChangedTerm]:
    gone, added = _only_in(old, new), _only_in(new, old)
    if gone or added:
        yield replace(change, old=gone, new=added)


def _only_in(term: Term, other: Term) -> Term | None:
    others = {Fraction(value) for value in other.values}
    values = tuple(value for value in term.values if Fraction(value) not in others)
    return replace(term, values=values) if values else None
