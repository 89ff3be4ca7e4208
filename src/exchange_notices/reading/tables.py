"""CSV files and Excel workbooks as rows of cells, starting at the header."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import islice
from typing import TypeAlias

from exchange_notices.faults import NoticeError, refusal
from exchange_notices.reading import limits
from exchange_notices.reading.text import decode


@dataclass(frozen=True)
class Unreadable:
    """A cell that is a fault only if its column is used."""

    reason: str


Cell: TypeAlias = str | Decimal | date | Unreadable
Row: TypeAlias = tuple[int, list[Cell]]  # with its line
HeaderScore: TypeAlias = Callable[[list[Cell]], int]

TITLE_ROWS = 50


def from_header(rows: Iterator[Row], score: HeaderScore) -> tuple[int, list[Row]]:
    """The best header among the first rows, with its score and the rows read past it."""
    first = list(islice(rows, TITLE_ROWS))
    scores = [score(cells) for _, cells in first]
    best = max(scores, default=0)
    return best, first[scores.index(best) :] if best else []


def too_many_rows(file: str) -> NoticeError:
    return refusal(
        f"the table passes the limit of {limits.TABLE_ROWS} rows; "
        "keep only the series of this company",
        file,
        limits.TABLE_ROWS + 1,
    )


def read_csv(content: bytes, file: str, score: HeaderScore) -> tuple[list[Row], str]:
    """The header and the rows below it (none if no row scores as a header), and the delimiter."""
    text = decode(content, file)
    if text.count("\n") > limits.TABLE_ROWS + TITLE_ROWS:
        raise too_many_rows(file)
    stated = re.match(r'"?sep=(.)', text, re.IGNORECASE)
    candidates = {
        delimiter: from_header(_rows(text[:100_000], delimiter, file, strict=False), score)
        for delimiter in (stated[1] if stated and stated[1] != '"' else ",;\t|")
    }
    delimiter, (_, found) = max(candidates.items(), key=lambda candidate: candidate[1][0])
    if not found:
        return [], delimiter
    start = found[0][0]
    body = text.split("\n", start - 1)[-1]
    rows = list(_rows(body, delimiter, file, strict=True, first_line=start))
    _refuse_shifted_rows(rows, file)
    return rows, delimiter


def _rows(
    text: str, delimiter: str, file: str, *, strict: bool, first_line: int = 1
) -> Iterator[Row]:
    if strict:
        text = re.sub(f'" +(?=[{re.escape(delimiter)}\n])', '"', text)
    reader = csv.reader(
        io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=strict
    )
    line = first_line
    try:
        for cells in reader:
            if strict and len(cells) > limits.TABLE_COLUMNS:
                if any(cells[limits.TABLE_COLUMNS :]):
                    message = f"the limit is {limits.TABLE_COLUMNS} columns; remove unused ones"
                    raise refusal(message, file, line)
                del cells[limits.TABLE_COLUMNS :]
            if "".join(cells).strip():
                yield line, list(cells)
            line = first_line + reader.line_num
    except csv.Error:
        message = "a quotation mark is not closed, or a cell is far too long; mend this row"
        raise refusal(message, file, line) from None


def _refuse_shifted_rows(rows: list[Row], file: str) -> None:
    """An unquoted `82,5` adds a cell, and every later cell lands in the wrong column."""
    header = rows[0][1]
    named = max(n for n, cell in enumerate(header, 1) if str(cell).strip())
    usual = max(len(header), min((len(cells) for _, cells in rows[1:]), default=0))
    for line, cells in rows[1:]:
        if len(cells) > usual or (len(cells) > len(header) and any(cells[named:])):
            raise refusal(
                f"this row has {len(cells)} cells but the header has {len(header)}; "
                'put quotes around a value that holds the separator, such as "82,50"',
                file,
                line,
            )
