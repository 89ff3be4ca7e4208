"""The list of series, from a CSV file or an Excel workbook."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cache
from itertools import islice

from exchange_notices.events.event import Product
from exchange_notices.events.series_columns import (
    REQUIRED,
    columns_of,
    header_score,
    read_product,
)
from exchange_notices.faults import Fault, quoted, raise_errors, refusal
from exchange_notices.reading.codes import read_currency, read_isin
from exchange_notices.reading.dates import Month, day_first_in, read_expiry
from exchange_notices.reading.fields import read_text
from exchange_notices.reading.numbers import (
    MIXED,
    Measure,
    decimal_mark_of,
    read_number,
    read_whole,
    without_binary_noise,
)
from exchange_notices.reading.tables import Cell, Row, Unreadable, read_csv
from exchange_notices.reading.text import means_open, one_line
from exchange_notices.reading.workbooks import read_workbook

_MOST_FAULTS = 50
_NUMBERS = {"strike": Measure.PRICE, "price": Measure.PRICE, "size": Measure.SIZE}
_NOTHING = ("", "-", "–", "n/a", "N/A")


@dataclass(frozen=True, slots=True)
class Series:
    """One listed series. `price` is an option's strike, or the price of a forward or future."""

    line: int
    name: str
    product: Product
    size: Decimal
    price: Decimal | None = None
    expiry: date | Month | None = None
    isin: str | None = None
    new_isin: str | None = None
    version: int | None = None
    mark: str | None = None  # empty: a dash says that it has none; None: the list does not say
    new_name: str | None = None


@dataclass(frozen=True)
class SeriesList:
    file: str
    content: bytes
    suffix: str  # by its content, whatever the file is called
    series: tuple[Series, ...]


def read_series(content: bytes, file: str, currency: str) -> SeriesList:
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        message = "this is an old .xls file or has a password; save it as .xlsx or CSV, without one"
        raise refusal(message, file)
    is_workbook = content.startswith(b"PK\x03\x04")
    if is_workbook:
        rows, delimiter = read_workbook(content, file, header_score), None
    else:
        rows, delimiter = read_csv(content, file, header_score)
    if not rows:
        message = f"no header row was found; name the columns, at least {', '.join(REQUIRED)}"
        raise refusal(message, file)
    table = _Table(rows, file, currency, delimiter)
    series = tuple(table.series())
    faults = [*table.faults, *islice(_repeats(series, file), _MOST_FAULTS)]
    if not series and not faults:
        faults.append(Fault("there are no series below the header; add them", file, rows[0][0]))
    raise_errors(faults)
    return SeriesList(file, content, "xlsx" if is_workbook else "csv", series)


class _Table:
    def __init__(self, rows: list[Row], file: str, currency: str, delimiter: str | None) -> None:
        (_, header), *body = rows
        self.rows = [row for row in body if row[1] != header]
        self.file, self.currency = file, currency
        self.columns = columns_of([rows[0], *self.rows], file, currency)
        self.faults: list[Fault] = []
        self.day_first = day_first_in(self.texts("expiry"))
        numbers = {column: list(self.texts(column)) for column in _NUMBERS}
        shown = set(map(decimal_mark_of, numbers.values())) & {".", ","}
        has_points = "." in shown
        commas_likely = not has_points and (delimiter == ";" or "," in shown)
        self.marks = {
            column: decimal_mark_of(texts, commas_likely=commas_likely)
            for column, texts in numbers.items()
        }
        # Sizes seldom have decimals to show a mark. A price is settled only by its own column.
        if len(shown) == 1 and self.marks["size"] in (None, MIXED):
            self.marks["size"] = shown.pop()
        # Where rows leave out cells, counting them does not show up an unquoted decimal comma.
        short = (line for line, cells in self.rows if any(header[len(cells) :]))
        self.short_line = next(short, None) if delimiter == "," and not has_points else None
        # Most cells repeat, and are read once.
        self.read: Callable[[str, Cell], object] = cache(self._read)

    def texts(self, column: str) -> Iterator[str]:
        if (index := self.columns.get(column)) is not None:
            for cell in {cells[index] for _, cells in self.rows if index < len(cells)}:
                if isinstance(cell, str):
                    yield " ".join(_unwrapped(cell).split())

    def series(self) -> Iterator[Series]:
        for line, cells in self.rows:
            if len(self.faults) >= _MOST_FAULTS:
                message = "the rest of the list was not read; mend the faults above first"
                self.faults.append(Fault(message, self.file, line))
                return
            one, problems = self._row(line, cells)
            if one and self.short_line:
                problems = list(self._parted_numbers(line, cells))
            self.faults += (Fault(problem, self.file, line) for problem in problems)
            if one:
                yield one

    def _row(self, line: int, cells: list[Cell]) -> tuple[Series | None, list[str]]:
        values, problems = {}, []
        for column, index in self.columns.items():
            try:
                values[column] = self.read(column, cells[index] if index < len(cells) else "")
            except ValueError as error:
                problems.append(f"{column}: {error}")
        if problems:
            return None, problems
        strike, price = values.pop("strike", None), values.pop("price", None)
        values.pop("currency", None)
        if values["product"] != "options":
            values["price"] = price or strike or None
        elif strike:
            values["price"] = strike
        else:
            return None, ["strike: an option needs one; add it"]
        return Series(line, **values), []  # type: ignore[arg-type]

    def _parted_numbers(self, line: int, cells: list[Cell]) -> Iterator[str]:
        """Two cells, such as `82,5`, which as one number would also make a sound row."""
        size = self.columns["size"]
        for column in _NUMBERS:
            if (index := self.columns.get(column)) is None:
                continue
            pair = ",".join(map(str, cells[index : index + 2]))
            if not re.fullmatch("[0-9]+,0*[1-9][0-9]*", pair):
                continue
            if size in (index, index + 1) and re.fullmatch("10{2,}", str(cells[size]).strip()):
                continue  # a standard contract size speaks for itself
            joined = pair.replace(",", ".")
            if self._row(line, [*cells[:index], joined, *cells[index + 2 :]])[0]:
                yield (
                    f"{column}: {quoted(pair)} can be one number or two cells, because line "
                    f"{self.short_line} has fewer cells than the header; if it is one number, "
                    "write it with a decimal point, and otherwise end each short row with a "
                    "comma for every cell left out"
                )

    def _read(self, column: str, cell: Cell) -> object:
        if isinstance(cell, Unreadable):
            raise ValueError(cell.reason)
        if isinstance(cell, date) and column != "expiry":
            raise ValueError(f"Excel holds the date {cell} here; format the cell and type it again")
        is_number = isinstance(cell, Decimal)
        text = f"{cell:f}" if is_number else one_line(str(cell))
        if column not in ("name", "new_name"):
            text = _unwrapped(text)
        if text in _NOTHING or (column.startswith("new_") and means_open(text)):
            if column in REQUIRED:
                raise ValueError("the cell is empty; fill it in, or delete a row that is no series")
            return "" if column == "mark" and text else None
        match column:
            case "strike" | "price" | "size":
                number = read_number(
                    text,
                    _NUMBERS[column],
                    currency=None if column == "size" else self.currency,
                    decimal_mark="." if is_number else self.marks[column],
                    allow_zero=column == "strike",  # exports give futures a strike of 0
                )
                return without_binary_noise(number)
            case "product":
                return read_product(text)
            case "expiry":
                return read_expiry(text, day_first=self.day_first)
            case "isin" | "new_isin":
                return read_isin(text)
            case "version":
                return read_whole(text, 999)
            case "mark":
                return read_text(text, 2).upper()
            case "currency" if read_currency(text) != self.currency:
                raise ValueError(
                    f"{quoted(text)} is not {self.currency}, as the event says; mend one"
                )
        return read_text(text)


def _unwrapped(text: str) -> str:
    """Exports write `'100` or `="100"` to make Excel keep a value as text."""
    if text.startswith(("'", '="')) and (match := re.fullmatch(r"'(.*)|=\"(.*)\"", text)):
        return match[1] or match[2] or ""
    return text


def _repeats(series: tuple[Series, ...], file: str) -> Iterator[Fault]:
    names: dict[object, int] = {}
    isins: dict[str, int] = {}
    for one in series:
        first = names.setdefault((one.name.upper(), one.version), one.line)
        if first != one.line:
            message = f"the series {quoted(one.name)} is also on line {first}; list it once"
            yield Fault(message, file, one.line)
        for isin in filter(None, (one.isin, one.new_isin)):
            if (first := isins.setdefault(isin, one.line)) != one.line:
                message = f"the ISIN {isin} is also on line {first}; each series needs its own"
                yield Fault(message, file, one.line)
