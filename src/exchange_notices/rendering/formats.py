"""Dates, numbers and money as a venue prints them."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from markupsafe import Markup

from exchange_notices.reading.dates import MONTHS, Month
from exchange_notices.reading.model import Open
from exchange_notices.venues.venue import Formats

NO_BREAK = "\u00a0"
_THOUSANDS = {"space": NO_BREAK, "comma": ",", "none": ""}


@dataclass(frozen=True)
class Formatter:
    """Each method prints an open value as `open_word`."""

    formats: Formats
    open_word: str = "TBD"

    def date(self, day: date | Month | Open | None) -> str:
        if not day:
            return self.open_word
        month = MONTHS[day.month - 1]
        if isinstance(day, Month):
            return f"{month} {day.year}"
        return self.formats.date.format(
            day=day.day, month=month, year=day.year, dd=f"{day.day:02}", mm=f"{day.month:02}"
        )

    def time(self, text: str) -> str:
        return self.formats.time.format(hour=text[:2], minute=text[3:5]) + text[5:]

    def number(self, value: Decimal | int | str | Open | None) -> str:
        """Thousands are parted from five digits on, so that 8000 stays one word."""
        if value is None or isinstance(value, Open):
            return self.open_word
        whole, point, decimals = (
            f"{value:f}" if isinstance(value, Decimal) else str(value)
        ).partition(".")
        if len(whole) > 4:
            whole = re.sub(r"(?<=\d)(?=(\d{3})+$)", _THOUSANDS[self.formats.thousands], whole)
        return whole + point + decimals.replace("...", "…")

    def money(self, value: Decimal | str | Open | None, currency: str) -> str:
        if value is None or isinstance(value, Open):
            return self.open_word
        return f"{currency}{NO_BREAK}{self.number(value)}"

    def text(self, value: object) -> str:
        return str(value) if value else self.open_word


def listing(items: Iterable[str], last: str = "and") -> Markup:
    *first, final = [item for item in items if item] or [""]
    return (
        Markup("{} {} {}").format(Markup(", ").join(first), last, final)
        if first
        else Markup("{}").format(final)
    )


def unbroken(text: str) -> str:
    """Keep the groups of a telephone number on one line."""
    return re.sub(r"(?<=\d) (?=\d)", NO_BREAK, text)


def capital(text: str) -> str:
    """Unlike Jinja's `capitalize`, this leaves the other letters alone."""
    return text[:1].upper() + text[1:] if text[:1].isalpha() else text
