"""The full list of series as CSV and XLSX."""

import csv
import io
from datetime import UTC, date, datetime, time
from decimal import Decimal
from functools import cache

from exchange_notices.calculation.adjustment import Adjustment
from exchange_notices.calculation.figures import series_figures
from exchange_notices.reading.numbers import decimals_of

_NUMBERS = ("version", "new_version", "price", "new_price", "size", "new_size")


def series_files(adjustment: Adjustment, *, draft: bool) -> dict[str, bytes]:
    """Contents by file suffix; nothing if the event has no series list."""
    if not adjustment.series:
        return {}
    rows = [series_figures(one) for one in adjustment.series]
    for row, one in zip(rows, adjustment.series, strict=True):
        for key in ("new_name", "new_size", *(["new_price"] if one.price else [])):
            row[key] = row[key] or "TBD"
    keys = [key for key in rows[0] if "version" not in key or rows[0][key]]
    return {"csv": _csv(keys, rows), "xlsx": _xlsx(keys, rows, adjustment.date, draft)}


def _csv(keys: list[str], rows: list[dict[str, str | None]]) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(keys)
    for row in rows:
        cells = [row[key] or "" for key in keys]
        # The apostrophe keeps a spreadsheet from running the text as a formula.
        writer.writerow(
            "'" + cell if cell.startswith(("=", "+", "-", "@")) else cell for cell in cells
        )
    return text.getvalue().encode("utf-8-sig")  # without the mark, Excel assumes a code page


def _xlsx(keys: list[str], rows: list[dict[str, str | None]], day: date, draft: bool) -> bytes:
    import xlsxwriter

    content = io.BytesIO()
    book = xlsxwriter.Workbook(content, {"in_memory": True})
    book.set_properties({"created": datetime.combine(day, time(), UTC)})
    sheet = book.add_worksheet("Series (DRAFT)" if draft else "Series")
    sheet.write_row(0, 0, keys, book.add_format({"bold": True, "bottom": 1}))
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(rows), len(keys) - 1)
    style = cache(lambda places: book.add_format({"num_format": f"{0:.{places}f}"}))
    number = cache(lambda text: (value := Decimal(text), style(decimals_of(value))))
    for column, key in enumerate(keys):
        texts = [row[key] or "" for row in rows]
        sheet.set_column(column, column, min(max(len(key) + 2, *map(len, texts)), 40) + 3)
        for line, text in enumerate(texts, 1):
            if key in _NUMBERS and text[:1].isdigit():
                sheet.write_number(line, column, *number(text))
            elif text:
                # XlsxWriter takes a string in <r> tags for markup, and does not escape it.
                sheet.write_string(line, column, text + " " * text.startswith("<r>"))
    book.close()
    return content.getvalue()
