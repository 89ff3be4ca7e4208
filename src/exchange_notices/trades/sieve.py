"""Passes the wanted rows of each file to the ledger, and counts the others by reason."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from datetime import UTC, date, datetime, time, timedelta
from itertools import chain, islice
from operator import itemgetter
from typing import Generic, TypeVar
from zoneinfo import ZoneInfo

from exchange_notices.faults import Fault, NoticeError, quoted, refusal
from exchange_notices.reading.delimited import too_many_cells
from exchange_notices.reading.numbers import Measure, decimal_mark_of
from exchange_notices.trades import cells
from exchange_notices.trades.cells import Report
from exchange_notices.trades.columns import Columns
from exchange_notices.trades.ledger import NO_TIME, Ledger
from exchange_notices.trades.rows import Rows
from exchange_notices.trades.tally import Reason, Wanted

_MOST_FAULTS = 10
_MOST_REMEMBERED = 50_000
_SAMPLE_ROWS = 1_000
_MICROSECOND = timedelta(microseconds=1)
_ISIN = re.compile("[A-Z]{2}[A-Z0-9]{9}[0-9]")
_TOTAL = re.compile(r"(?i)\s*(sub|grand )?(total|totalt|sum|summa|vwap|average)\b")
_FIELDS = (
    "market", "date", "time", "system", "currency", "flags",
    "price", "missing_price", "quantity", "identifier", "published",
)  # fmt: skip

T = TypeVar("T")


class _Read(dict[str, T], Generic[T]):
    """A column's cells by their text. Most repeat, and are read once."""

    def __init__(self, column: str, read: Callable[[str], T]) -> None:
        self.column, self.read = column, read

    def __missing__(self, cell: str) -> T:
        if len(self) > _MOST_REMEMBERED:
            self.clear()
        try:
            self[cell] = value = self.read(cell)
        except ValueError as error:
            raise ValueError(f"{self.column}: {error}") from None
        return value


class Sieve:
    """`others` counts the rows that are left out, by reason and by what they have instead."""

    def __init__(self, wanted: Wanted, zone: ZoneInfo) -> None:
        self.wanted, self.zone = wanted, zone
        self.start, self.end = (
            datetime.combine(wanted.day + timedelta(days), time(), zone).astimezone(UTC)
            for days in (0, 1)
        )
        self.ledger = Ledger()
        self.others: dict[Reason, Counter[str]] = {reason: Counter() for reason in Reason}
        self.assumed_isin: str | None = None
        self.hidden_rows = 0
        self.is_share = _Read("share", self._is_share)

    def _is_share(self, cell: str) -> bool:
        code = cells.code_in(cell)
        if not code:
            raise ValueError("the cell is empty; fill it in, or delete a row that is no trade")
        if self.wanted.isin or not _ISIN.fullmatch(code):
            return code in (self.wanted.isin, cells.code_in(self.wanted.ticker))
        if self.assumed_isin not in (None, code):
            raise refusal(
                f"the files hold several shares, such as {self.assumed_isin} and {code}; "
                "add the share's 'isin' under 'company'"
            )
        self.assumed_isin = code
        return True

    def sift(self, rows: Rows, columns: Columns, file: int, place: str) -> tuple[int, int]:
        """Go through one file. Returns its number of rows, and how many are of the share."""
        sample = list(islice(rows.body, _SAMPLE_ROWS))
        take = self._taker(columns, _decimal_marks(sample, columns, rows.delimiter), file)
        width, at_share = columns.width, columns.places.get("share")
        is_share, other_shares = self.is_share, self.others[Reason.OTHER_SHARE]
        first_heading, hidden = rows.header[0], rows.hidden
        faults: list[Fault] = []
        count = own = 0
        for line, row in chain(sample, rows.body):
            if len(row) != width or not row[0] or row[0] == first_heading:
                if _is_no_row(row, rows.header):
                    continue
                misfit = _misfit(row, columns)
                row = (row + [""] * width)[:width]
            else:
                misfit = None
            count += 1
            try:
                # The cells of a misfit may be shifted, so only a whole ISIN rules it out.
                if misfit and not (at_share is not None and _ISIN.fullmatch(row[at_share])):
                    raise ValueError(misfit)
                if at_share is not None and not is_share[row[at_share]]:
                    other_shares[row[at_share] if len(other_shares) < _MOST_REMEMBERED else ""] += 1
                    continue
                if misfit:
                    raise ValueError(misfit)
                own += 1
                self.hidden_rows += line in hidden
                take(line, row)
            except ValueError as error:
                faults.append(Fault(str(error), place, line))
                if len(faults) >= _MOST_FAULTS:
                    break
        if faults:
            raise NoticeError(*faults)
        return count, own

    def _taker(
        self, columns: Columns, marks: tuple[str | None, str | None], file: int
    ) -> Callable[[int, list[str]], None]:
        """What judges a row of the share. It runs a million times, so all else is done first."""
        wanted, places, others, add = self.wanted, columns.places, self.others, self.ledger.add
        # A column that the file lacks is read from an empty cell put at the row's end.
        fields = itemgetter(*(places.get(name, -1) for name in _FIELDS))
        has_time, has_system = "time" in places or "date" in places, "system" in places
        is_home = _Read("market", lambda cell: cells.is_market(cell, wanted.market))
        is_order_book = _Read("trading system", cells.is_order_book)
        currencies = _Read(
            "currency", lambda cell: cells.currency_in(cell or columns.currency or "")
        )
        reports = _Read("flags", cells.report_in)
        off_book_flags = _Read("flags", cells.off_book_flag)
        prices = _Read(
            "price", lambda cell: cells.amount_in(cell, Measure.PRICE, marks[0], wanted.currency)
        )
        quantities = _Read(
            "quantity", lambda cell: cells.amount_in(cell, Measure.COUNT, marks[1], None)
        )
        when = self._clock(columns)
        accepted = ("", wanted.currency)

        def take(line: int, row: list[str]) -> None:
            if not has_time and any(map(_TOTAL.match, row)):
                raise ValueError("this is a row of totals, and no trade; delete it")
            row.append("")
            market, day, clock, system, currency, flags, price, missing, size, name, issue = fields(
                row
            )
            if not is_home[market]:
                others[Reason.OTHER_MARKET][market] += 1
                return
            at = when(day, clock) if has_time else NO_TIME
            report = reports[flags]
            if isinstance(at, date):
                reason, value = Reason.OTHER_DAY, at.isoformat()
            elif has_system and not is_order_book[system]:
                reason, value = Reason.OFF_BOOK, system
            elif not has_system and (flag := off_book_flags[flags]):
                reason, value = Reason.OFF_BOOK, flag
            elif currencies[currency] not in accepted:
                reason, value = Reason.OTHER_CURRENCY, currencies[currency]
            elif report and report is Report.CANCELLATION and name:
                add((at, file, line, name.strip(), *terms(price, size), report.value, issue))
                return
            elif (missing and not price.strip("0., ")) or price in ("PNDG", "NOAP"):
                reason, value = Reason.NO_PRICE, ""
            elif (quantity := quantities[size]) == "0":
                reason, value = Reason.NO_QUANTITY, ""
            else:
                name = _identifier(name) if not name.isalnum() else name
                add((at, file, line, name, prices[price], quantity, int(report), issue))
                return
            others[reason][value] += 1
            is_earlier = isinstance(at, date) and at < wanted.day
            if report is Report.CANCELLATION and name and not is_earlier:
                stray = Report.STRAY_CANCELLATION.value
                add((NO_TIME, file, line, name.strip(), *terms(price, size), stray, issue))

        def terms(price: str, quantity: str) -> tuple[str, str]:
            """A cancellation need not repeat them."""
            try:
                return prices[price], quantities[quantity.lstrip("-")]
            except ValueError:
                return "", ""

        return take

    def _clock(self, columns: Columns) -> Callable[[str, str], int | date]:
        """Gives the microseconds into the wanted day, or else the other day that it is."""
        zone = ZoneInfo(columns.zone) if columns.zone else self.zone
        start, end, wanted_day = self.start, self.end, self.wanted.day
        has_two_columns = "date" in columns.places and "time" in columns.places

        def when(day: str, clock: str) -> int | date:
            text = f"{day} {clock}" if has_two_columns and len(clock) < 19 else clock or day
            try:
                if text[10:11] not in ("T", " ") or text[13:14] != ":":
                    raise ValueError
                moment: date = datetime.fromisoformat(text)
            except ValueError:
                try:
                    moment = cells.moment_in(text, wanted_day, zone)
                except ValueError as error:
                    raise ValueError(f"time: {error}") from None
            if not isinstance(moment, datetime):
                return NO_TIME if moment == wanted_day else moment
            if moment.tzinfo is None:
                moment = datetime.combine(moment, moment.time(), zone)
            if start <= moment < end:
                return (moment - start) // _MICROSECOND
            if not 1990 <= moment.year <= 2089:
                raise ValueError(f"time: {quoted(text)} is not between 1990 and 2089; check it")
            return moment.astimezone(self.zone).date()

        return when


def _identifier(cell: str) -> str:
    """A dash stands for none. A spreadsheet writes a long one as 1.23E+15, losing its end."""
    text = cells.text_in(cell)
    if re.fullmatch(r"[0-9][.,][0-9]+E\+[0-9]+", text):
        raise ValueError(
            f"the identifier {quoted(text)} has lost digits in a spreadsheet; use the original file"
        )
    return text if text.strip("-–") else ""


def _is_no_row(row: list[str], header: list[str]) -> bool:
    """Files that were joined end to end repeat their first lines."""
    text = "".join(row).strip().lstrip("\ufeff")
    return not text or text.startswith(("sep=", "(c)", "©")) or text == "".join(header)


def _misfit(row: list[str], columns: Columns) -> str | None:
    if len(row) > columns.width and any(row[columns.width :]):
        return too_many_cells(len(row), columns.width)
    if len(row) < columns.width and columns.official:
        return (
            f"this row has {len(row)} cells but the header has {columns.width}; "
            "if the file is cut off, download it again"
        )
    return None


def _decimal_marks(
    sample: list[tuple[int, list[str]]], columns: Columns, delimiter: str | None
) -> tuple[str | None, str | None]:
    """Those of prices and of quantities, as the first rows show them."""

    def texts(column: str) -> Iterator[str]:
        index = columns.places[column]
        return (row[index].strip() for _, row in sample if index < len(row))

    if delimiter is None:
        return ".", "."
    if columns.official:  # unless a spreadsheet has saved it again
        mark = "," if any("," in text for text in texts("price")) else "."
        return mark, mark
    of_prices = decimal_mark_of(texts("price"), commas_likely=delimiter == ";")
    return of_prices, decimal_mark_of(texts("quantity")) or of_prices
