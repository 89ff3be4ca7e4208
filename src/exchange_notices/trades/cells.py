"""What the cells of a trade mean. Each reader raises `ValueError` with the value and the remedy."""

import re
from datetime import date, datetime, time, tzinfo
from enum import IntEnum
from functools import lru_cache

from exchange_notices.faults import quoted
from exchange_notices.reading.dates import read_date
from exchange_notices.reading.numbers import Measure, read_number, trimmed, without_binary_noise
from exchange_notices.reading.text import one_line
from exchange_notices.trades.rows import UNREADABLE


class Report(IntEnum):
    """What a row says of its trade. A `STRAY_CANCELLATION` is of a later day or another book."""

    TRADE = 0
    AMENDMENT = 1
    CANCELLATION = 2
    STRAY_CANCELLATION = 3


# A share on one of a market's other lists is traded under that list's code.
_ALSO_CALLED = {
    "XSTO": "STOCKHOLM SSME FNSE",
    "XCSE": "COPENHAGEN DSME FNDK",
    "XHEL": "HELSINKI FSME FNFI",
    "XICE": "ICELAND FNIS",
    "XOSL": "OSLO OSLOBØRS OSLOBORS XOAS MERK",
    "XLON": "LONDON LSE AIMX",
    "XPAR": "PARIS ALXP",
    "XBRU": "BRUSSELS ALXB",
    "XAMS": "AMSTERDAM",
    "XLIS": "LISBON ALXL",
    "XMIL": "MILAN MTAA EXGM",
    "XDUB": "DUBLIN XMSM XESM",
}
_ORDER_BOOK = ("CLOB", "1", "LB", "ORDERBOOK", "CENTRALLIMITORDERBOOK")
# MiFID's flags for negotiated, reference price and benchmark trades.
_OFF_BOOK_FLAGS = {"NLIQ", "OILQ", "PRIC", "RFPT", "BENC"}
_TIME_OF_DAY = re.compile(
    r"(?P<day>.*?)[ T,]*(?<![0-9:.])(?P<hour>[0-9]{1,2})"
    r"(?P<rest>:[0-9]{2}(?::[0-9]{2}(?:[.,][0-9]+)?)?|\.[0-9]{2}\.[0-9]{2})"
    r" ?(?P<half>[AP]M)? ?(?P<zone>Z|UTC|GMT|CES?T|EES?T|BST|[+-][0-9]{2}:?(?:[0-9]{2})?)?",
    re.IGNORECASE,
)
_OFFSETS = {"UTC": "Z", "GMT": "Z", "CET": "+01", "BST": "+01", "CEST": "+02", "EET": "+02", "EEST": "+03"}  # fmt: skip
_day_of = lru_cache(maxsize=64)(read_date)


def text_in(cell: str) -> str:
    if cell.startswith(UNREADABLE):
        raise ValueError(cell[1:])
    return one_line(cell)


def code_in(cell: str) -> str:
    """`volv b`, `VOLV-B` and `VOLVB` are one code."""
    return re.sub(r"[\W_]", "", text_in(cell)).upper()


def is_market(cell: str, market: str) -> bool:
    code = re.sub("^(NASDAQ|EURONEXT)(?=.)", "", code_in(cell))
    return code in ("", market, *_ALSO_CALLED.get(market, "").split())


def is_order_book(cell: str) -> bool:
    return code_in(cell) in _ORDER_BOOK


def currency_in(cell: str) -> str:
    return "GBX" if cell.strip() == "GBp" else code_in(cell)


def _flags(cell: str) -> set[str]:
    return set(re.findall("[A-Z]+", text_in(cell).upper()))


def report_in(cell: str) -> Report:
    flags = _flags(cell)
    if flags & {"CANC", "CANCEL", "CANCELLED", "CANCELED"}:
        return Report.CANCELLATION
    return Report.AMENDMENT if flags & {"AMND", "AMENDED"} else Report.TRADE


def off_book_flag(cell: str) -> str | None:
    return min(_flags(cell) & _OFF_BOOK_FLAGS, default=None)


def amount_in(cell: str, measure: Measure, mark: str | None, currency: str | None) -> str:
    """The number in its plainest form, so that equal ones are equal as text."""
    if not (text := text_in(cell)):
        raise ValueError("the cell is empty; fill it in, or delete a row that is no trade")
    number = read_number(
        text, measure, currency=currency, decimal_mark=mark, allow_zero=measure is Measure.COUNT
    )
    return f"{without_binary_noise(trimmed(number)):f}"


def moment_in(cell: str, day: date, zone: tzinfo) -> datetime | date:
    """A moment, or a date alone. `day` and `zone` stand in where the cell has none."""
    text = text_in(cell)
    if not text:
        raise ValueError("the cell is empty; fill it in, or delete a row that is no trade")
    match = _TIME_OF_DAY.fullmatch(text[:60])
    if not match:
        return _day_of(text)
    hour = int(match["hour"])
    if match["half"]:
        hour = hour % 12 + (12 if match["half"].upper() == "PM" else 0)
    rest = match["rest"].replace(".", ":") if match["rest"][0] == "." else match["rest"]
    offset = (match["zone"] or "").upper()
    try:
        clock = time.fromisoformat(f"{hour:02}{rest}{_OFFSETS.get(offset, offset)}")
    except ValueError:
        raise ValueError(f"{quoted(text)} is not a time; write it like 17:29:30") from None
    stated = _day_of(match["day"]) if match["day"] else day
    return datetime.combine(stated, clock, clock.tzinfo or zone)
