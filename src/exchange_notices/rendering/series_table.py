"""The full list of series as the table of a `new_series` notice."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from exchange_notices.calculation.adjustment import Adjustment
from exchange_notices.calculation.figures import series_figures

# The signs that start each cell of a row that is given as one line; see pdf_columns.py.
BEFORE_WORD, BEFORE_NUMBER = "¦", "¤"
_LONGEST_LINE = 130
_PLAIN_TEXT = re.compile("[ -~\u00a0\u00c0-\u017f–]*")


@dataclass(frozen=True)
class Column:
    key: str
    percent: int
    is_number: bool

    @property
    def sign(self) -> str:
        return BEFORE_NUMBER if self.is_number else BEFORE_WORD


@dataclass(frozen=True)
class SeriesTable:
    """`as_lines` is false if a row needs to wrap, or has letters that need more than spacing."""

    columns: list[Column]
    rows: list[tuple[tuple[str, ...], tuple[str, ...]]]  # the words, then the numbers
    as_lines: bool

    def lines(self) -> list[str]:
        pattern = "".join(column.sign + "{}" for column in self.columns)
        return [pattern.format(*words, *numbers) for words, numbers in self.rows]


def series_table(adjustment: Adjustment, number: Callable[[str], str]) -> SeriesTable:
    """Columns that say nothing are left out. Widths are set here: measuring each cell is slow."""
    figures = [series_figures(one) for one in adjustment.series]
    renames = any(row["new_name"] != row["name"] for row in figures)
    words = ("name", "isin", *(["new_name"] if renames else []), "new_isin", "expiry")
    numbers = ("new_version", "price", "new_price", "new_size")
    cells = {
        key: [_cell(row[key], number if key in numbers else str) for row in figures]
        for key in (*words, *numbers)
        if any(row[key] for row in figures)
    }
    widths = {key: min(max(6, *map(len, texts)), 24) + 2 for key, texts in cells.items()}
    total, split = sum(widths.values()), len(cells.keys() & set(words))
    return SeriesTable(
        [Column(key, width * 100 // total, key in numbers) for key, width in widths.items()],
        [(row[:split], row[split:]) for row in zip(*cells.values(), strict=True)],
        sum(max(map(len, texts)) for texts in cells.values()) <= _LONGEST_LINE
        and all(_PLAIN_TEXT.fullmatch("".join(texts)) for texts in cells.values()),
    )


def _cell(text: str | None, write: Callable[[str], str]) -> str:
    return write(text) if text else "–"
