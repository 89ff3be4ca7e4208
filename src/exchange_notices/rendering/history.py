"""What a notice says about the one before it."""

from dataclasses import dataclass
from datetime import date

from exchange_notices.events.actions import kind_label
from exchange_notices.events.terms import Term
from exchange_notices.rendering.formats import Formatter


@dataclass(frozen=True)
class ChangedTerm:
    """`old` or `new` is None where the term is not stated."""

    key: str
    label: str
    old: Term | None
    new: Term | None


@dataclass(frozen=True)
class Earlier:
    number: str
    date: date
    changes: tuple[ChangedTerm, ...]


def term_text(term: Term | None, formatter: Formatter) -> str | None:
    if term is None:
        return None
    return ", ".join(_value(value, term, formatter) for value in term.values)


def _value(value: str, term: Term, formatter: Formatter) -> str:
    match term.kind:
        case "open":
            return formatter.open_word
        case "date":
            return formatter.date(date.fromisoformat(value))
        case "time":
            return formatter.time(value)
        case "money":
            return formatter.money(value, term.currency)
        case "count" | "number":
            return formatter.number(value)
        case "choice":
            return kind_label(value)
    return value
