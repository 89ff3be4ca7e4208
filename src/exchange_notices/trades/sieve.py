"""Passes the wanted rows of each file to the ledger, and counts the others by reason."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from functools import cache
from itertools import chain, islice
from operator import itemgetter
from typing import TypeAlias
from zoneinfo import ZoneInfo

from exchange_notices.faults import Fault, NoticeError, refusal
from exchange_notices.reading.delimited import too_many_cells
from exchange_notices.reading.numbers import Measure, decimal_mark_of
from exchange_notices.trades import cells
from exchange_notices.trades.cells import Column, Report
from exchange_notices.trades.columns import Columns
from exchange_notices.trades.ledger import Ledger
from exchange_notices.trades.rows import Rows
from exchange_notices.trades.tally import Reason, Wanted
from exchange_notices.trades.times import NO_TIME, MarketDay

_MOST_FAULTS = 10
_MOST_SHARES = 50_000
_SAMPLE_ROWS = 500
_ISIN = re.compile("[A-Z]{2}[A-Z0-9]{9}[0-9]")
_TOTAL = re.compile(r"(?i)\s*(sub|grand )?(total|totalt|sum|summa|vwap|average)\b")
_FIELDS = (
    "market", "date", "time", "system", "currency", "flags",
    "price", "missing_price", "quantity", "identifier", "published",
)  # fmt: skip

# The decimal marks of a file's prices and quantities.
_Marks: TypeAlias = tuple[str | None, str | None]


class Sieve:
    """`others` counts the rows that are left out, by reason and by what they have instead."""

    def __init__(self, wanted: Wanted, zone: ZoneInfo) -> None:
        self.wanted, self.day = wanted, MarketDay(wanted.day, zone)
        self.ledger = Ledger()
        self.others: dict[Reason, Counter[str]] = {reason: Counter() for reason in Reason}
        self.assumed_isin: str | None = None
        self.hidden_rows = 0
        self.is_share = Column("share", self._is_share)
        self._amounts = cache(self._amounts_under)

    def _is_share(self, cell: str) -> bool:
        code = cells.code_in(cell)
        if not code:
            raise ValueError(cells.EMPTY)
        if self.wanted.isin or not _ISIN.fullmatch(code):
            return cells.is_share(cell, self.wanted)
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
                    other_shares[row[at_share] if len(other_shares) < _MOST_SHARES else ""] += 1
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
        self, columns: Columns, marks: _Marks, file: int
    ) -> Callable[[int, list[str]], None]:
        """What judges a row of the share. It runs a million times, so all else is done first."""
        wanted, places, others, add = self.wanted, columns.places, self.others, self.ledger.add
        # A column that the file lacks is read from an empty cell put at the row's end.
        fields = itemgetter(*(places.get(name, -1) for name in _FIELDS))
        has_time, has_system = "time" in places or "date" in places, "system" in places
        time_of, zone = self.day.time_of, ZoneInfo(columns.zone) if columns.zone else self.day.zone
        is_home = Column("market", lambda cell: cells.is_market(cell, wanted.market))
        is_order_book = Column("trading system", cells.is_order_book)
        currencies = Column(
            "currency", lambda cell: cells.currency_in(cell or columns.currency or "")
        )
        reports = Column("flags", cells.report_in)
        off_book_flags = Column("flags", cells.off_book_flag)
        prices, quantities = self._amounts(marks)
        accepted, cancellation = ("", wanted.currency), Report.CANCELLATION

        def take(line: int, row: list[str]) -> None:
            if not has_time and any(map(_TOTAL.match, row)):
                raise ValueError("this is a row of totals, and no trade; delete it")
            row.append("")
            market, day, clock, system, currency, flags, price, missing, size, name, issued = (
                fields(row)
            )
            if not is_home[market]:
                others[Reason.OTHER_MARKET][market] += 1
                return
            if not name.isalnum():
                name = name and cells.identifier_in(name)
            when = f"{day} {clock}" if day and clock and len(clock) < 19 else clock or day
            at, report = time_of(when, zone) if has_time else NO_TIME, reports[flags]
            if not isinstance(at, int):
                reason, value = Reason.OTHER_DAY, at.isoformat()
            elif has_system and not is_order_book[system]:
                reason, value = Reason.OFF_BOOK, system
            elif not has_system and (flag := off_book_flags[flags]):
                reason, value = Reason.OFF_BOOK, flag
            elif currencies[currency] not in accepted:
                reason, value = Reason.OTHER_CURRENCY, currencies[currency]
            elif report is cancellation and name:
                add((at, file, line, name, *terms(price, size), int(report), issued))
                return
            elif (missing and not price.strip("0., ")) or price in ("PNDG", "NOAP"):
                reason, value = Reason.NO_PRICE, ""
            elif (quantity := quantities[size]) == "0":
                reason, value = Reason.NO_QUANTITY, ""
            else:
                # When a row was published matters only among the later reports of a trade.
                issued = issued if report else ""
                add((at, file, line, name, prices[price], quantity, int(report), issued))
                return
            others[reason][value] += 1
            if report is cancellation and name and (isinstance(at, int) or at > wanted.day):
                stray = int(Report.STRAY_CANCELLATION)
                add((NO_TIME, file, line, name, *terms(price, size), stray, issued))

        def terms(price: str, quantity: str) -> tuple[str, str]:
            """A cancellation need not repeat them."""
            try:
                return prices[price], quantities[quantity.lstrip("-")]
            except ValueError:
                return "", ""

        return take

    def _amounts_under(self, marks: _Marks) -> tuple[Column[str], Column[str]]:
        currency = self.wanted.currency
        return (
            Column("price", lambda cell: cells.amount_in(cell, Measure.PRICE, marks[0], currency)),
            Column("quantity", lambda cell: cells.amount_in(cell, Measure.COUNT, marks[1], None)),
        )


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
) -> _Marks:
    """As the first rows show them."""

    def texts(column: str) -> Iterator[str]:
        index = columns.places[column]
        return (row[index].strip() for _, row in sample if index < len(row))

    if columns.official:  # which has points, unless a spreadsheet has saved it again
        with_commas = (text for text in texts("price") if "," in text)
        return (",", ",") if decimal_mark_of(with_commas) == "," else (".", ".")
    of_prices = decimal_mark_of(texts("price"), commas_likely=delimiter == ";")
    return of_prices, decimal_mark_of(texts("quantity")) or of_prices
