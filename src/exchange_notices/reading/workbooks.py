"""The one sheet of an Excel workbook that has the wanted header."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from datetime import date, datetime
from itertools import repeat
from math import isfinite
from typing import Any

from exchange_notices.faults import NoticeError, quoted, refusal
from exchange_notices.reading import limits
from exchange_notices.reading.numbers import from_cell
from exchange_notices.reading.tables import (
    TITLE_ROWS,
    Cell,
    HeaderScore,
    Row,
    Unreadable,
    from_header,
    too_many_rows,
)

_ROWS_OF_A_SHEET = 2**20
_NO_VALUE = Unreadable(
    "the cell has a formula with no stored value; open the workbook in Excel and save it, "
    "or paste the values"
)


def read_workbook(content: bytes, file: str, score: HeaderScore) -> list[Row]:
    """The header and the rows below it; nothing if no row scores as a header."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            return _read(content, file, score)
    except NoticeError:
        raise
    except Exception:  # zipfile, the XML parser and openpyxl each have their own
        message = "the workbook is damaged or is not an Excel file; save it again as .xlsx or CSV"
        raise refusal(message, file) from None


def _read(content: bytes, file: str, score: HeaderScore) -> list[Row]:
    has_formulas = _survey(content, file)
    import openpyxl

    def load(*, values: bool) -> Any:
        return openpyxl.load_workbook(
            io.BytesIO(content), read_only=True, data_only=values, keep_links=False
        )

    with closing(load(values=True)) as book:
        formulas = load(values=False) if has_formulas else None
        found = {}
        for sheet in book.worksheets:
            if sheet.sheet_state == "visible":
                rows = _rows(sheet, formulas[sheet.title] if formulas else None, file)
                found[sheet.title] = (*from_header(rows, score), rows)
        best = max(points for points, _, _ in found.values())
        titles = [title for title, (points, _, _) in found.items() if points >= min(best, 3)]
        if best and len(titles) > 1:
            raise refusal(
                f"the sheets {quoted(titles[0])} and {quoted(titles[1])} both look like the list; "
                "put all the series on one sheet and remove the other",
                file,
            )
        _, first, rest = found[titles[0]]
        return [*first, *rest] if best else []


def _survey(content: bytes, file: str) -> bool:
    """Apply the limits before anything is parsed, and say whether any cell has a formula."""
    with zipfile.ZipFile(io.BytesIO(content)) as package:
        parts = package.infolist()
        # zipfile never unpacks more than a part's stated size, so the sum can be trusted.
        size = sum(part.file_size for part in parts)
        if size > limits.WORKBOOK_UNPACKED_BYTES or len(parts) > limits.WORKBOOK_PARTS:
            raise refusal(
                f"the workbook passes the limit of {limits.WORKBOOK_UNPACKED_BYTES // limits.MB} "
                f"MB or {limits.WORKBOOK_PARTS} parts unpacked; copy the list to a new workbook",
                file,
            )
        has_formulas, tags = False, 0
        for part in parts:
            xml = package.read(part)
            if (tags := tags + xml.count(b"<")) > limits.WORKBOOK_TAGS:
                message = "the workbook passes the limit of cells; copy the list to a new workbook"
                raise refusal(message, file)
            if "worksheets/" in part.filename:
                if xml.count(b"</row>") > limits.TABLE_ROWS + TITLE_ROWS:
                    raise too_many_rows(file)
                has_formulas |= any(mark in xml for mark in (b"<f>", b"<f ", b":f>", b":f "))
        return has_formulas


def _rows(sheet: Any, formula_sheet: Any, file: str) -> Iterator[Row]:
    def cells_of(source: Any) -> Any:
        source.reset_dimensions()  # some programs state too small a range
        return source.iter_rows()

    twins = cells_of(formula_sheet) if formula_sheet else repeat(())
    for line, (cells, formulas) in enumerate(zip(cells_of(sheet), twins, strict=False), 1):
        if not cells and line <= _ROWS_OF_A_SHEET:
            continue
        row = [_cell(cell) for cell in cells[: limits.TABLE_COLUMNS]]
        for column, twin in enumerate(formulas[: len(row)]):
            # A formula whose stored result is empty text has the type "str".
            if twin.data_type == "f" and row[column] == "" and cells[column].data_type != "str":
                row[column] = _NO_VALUE
        filled = any(not isinstance(cell, str) or cell.strip() for cell in row)
        if line > (limits.TABLE_ROWS + TITLE_ROWS if filled else _ROWS_OF_A_SHEET):
            raise too_many_rows(file)
        if filled:
            yield line, row


def _cell(cell: Any) -> Cell:
    value = cell.value
    if value is None:
        return ""
    if cell.data_type == "e":
        return Unreadable(f"the cell shows the error {quoted(value)}; mend its formula")
    if isinstance(value, date):
        return value.date() if isinstance(value, datetime) else value
    if type(value) in (int, float) and isfinite(value) and abs(value) < 10**20:
        return from_cell(value)
    return str(value)
