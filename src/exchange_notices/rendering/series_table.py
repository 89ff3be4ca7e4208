"""The full list of series as the table of a `new_series` notice."""

from collections.abc import Callable
from dataclasses import dataclass

from exchange_notices.calculation.adjustment import Adjustment
from exchange_notices.calculation.figures import series_figures


@dataclass(frozen=True)
class Column:
    key: str
    percent: int
    is_number: bool


@dataclass(frozen=True)
class SeriesTable:
    columns: list[Column]
    rows: list[tuple[tuple[str, ...], tuple[str, ...]]]  # the words, then the numbers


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
    )


def _cell(text: str | None, write: Callable[[str], str]) -> str:
    return write(text) if text else "–"
