"""The series table, laid out as one cell to a row and then parted into real columns.

WeasyPrint spends about a millisecond on every cell. So it is given each row as one line of text,
with a sign before each cell's part. It still shapes the text, checks the glyphs, breaks the pages
and repeats the header. This module then drops the signs, moves each part to its column and gives
it a cell of its own among the PDF's tags.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import accumulate
from typing import Any

import pydyf

from exchange_notices.rendering.series_table import BEFORE_NUMBER, BEFORE_WORD

_LEAST_GAP = 8  # between columns, in CSS pixels
# A glyph, with the kerning after it if it is the last between its angle brackets.
_GLYPH = re.compile(r"([0-9a-f]{4})(?=[0-9a-f]*>)(?:>(-?[0-9.]*))?")


@dataclass
class _Part:
    is_number: bool
    commands: list[str] = field(default_factory=list)
    width: float = 0


@dataclass
class _Line:
    cell: Any
    span: Any  # the tag of the cell's text
    page: int
    content: list[Any]  # the page's drawing commands, of which `text` draws this line
    text: slice
    x: float
    y: str
    end: float
    parts: list[_Part]


def follow(pdf: Any, reference: bytes) -> Any:
    return pdf.objects[int(reference.split()[0])]


def part_columns(document: Any, pdf: Any) -> None:
    lines = list(_lines(document, pdf))
    if not lines:
        return
    # The rows start at the table's left edge, and the header ends at its right edge.
    left, right = min(line.x for line in lines), lines[0].end
    columns = zip(*(line.parts for line in lines), strict=True)
    widths = [max(part.width for part in column) for column in columns]
    gaps = len(widths) - 1
    scale = min(1, (right - left - gaps * _LEAST_GAP) / sum(widths))
    gap = ((right - left) / scale - sum(widths)) / gaps
    starts = [0, *accumulate(width + gap for width in widths)]

    owners = follow(pdf, follow(pdf, pdf.catalog["StructTreeRoot"])["ParentTree"])["Nums"]
    for line in reversed(lines):  # so that an edit does not move the commands of the next line
        commands: list[str] = []
        marks = _retag(line, pdf, owners[2 * line.page + 1])
        for part, mark, start, width in zip(line.parts, marks, starts, widths, strict=False):
            if commands:
                commands.append(f"ET EMC /Span <</MCID {mark}>> BDC BT")
            x = left + (start + (width - part.width if part.is_number else 0)) * scale
            commands += f"{scale:.4f} 0 0 {-scale:.4f} {x:.2f} {line.y} Tm", *part.commands
        line.content[line.text] = ["\n".join(commands)]


def _retag(line: _Line, pdf: Any, owners: list[bytes]) -> list[int]:
    """Give each part a cell. Returns the numbers that mark their text on the page."""
    row, tag = follow(pdf, line.cell["P"]), line.cell["S"]
    cells = [line.cell, line.span, *(pydyf.Dictionary() for _ in line.parts[2:])]
    marks = [line.span["K"][0], *range(len(owners), len(owners) + len(cells) - 1)]
    for column, (cell, mark) in enumerate(zip(cells, marks, strict=True)):
        if cell.number is None:
            pdf.add_object(cell)
        cell.update(Type="/StructElem", S=tag, K=f"[{mark}]", Pg=row["Pg"], P=row.reference)
        header = f"(series-{line.page}-{column})"
        if tag == "/TH":
            cell.update(ID=header, A="<</O /Table /Scope /Column>>")
        else:
            cell["A"] = f"<</O /Table /Headers [{header}]>>"
    row["K"] = pydyf.Array(cell.reference for cell in cells)
    owners[marks[0]] = row["K"][0]
    owners += row["K"][1:]
    return marks


def _lines(document: Any, pdf: Any) -> Iterator[_Line]:
    """The cells that span columns and whose text starts with a sign, in reading order."""
    fonts = {f"/{font.hash}": font for font in document.fonts.values()}
    pages = {reference: number for number, reference in enumerate(pdf.page_references)}
    marked: dict[bytes, dict[int, int]] = {}
    for cell in pdf.objects:
        is_cell = isinstance(cell, dict) and cell.get("S") in ("/TH", "/TD")
        if not (is_cell and "ColSpan" in cell["A"] and len(cell["K"]) == 1):
            continue
        page, span = cell["Pg"], follow(pdf, cell["K"][0])
        content = follow(pdf, follow(pdf, page)["Contents"]).stream
        if page not in marked:
            found = enumerate(content)
            marked[page] = {c["MCID"]: n for n, c in found if isinstance(c, dict) and "MCID" in c}
        if not (span["K"] and (mark := marked[page].get(span["K"][0]))):
            continue
        start = content.index(b"BT", mark) + 1
        text = slice(start, content.index(b"ET", start))
        matrix, *commands = (command.decode() for command in content[text])
        parts, advance = _parts(commands, fonts)
        if len(parts) > 1:
            x, y = matrix.split()[4:6]
            yield _Line(
                cell, span, pages[page], content, text, float(x), y, float(x) + advance, parts
            )


def _parts(commands: list[str], fonts: dict[str, Any]) -> tuple[list[_Part], float]:
    """The parts of a line, and the width that it had."""
    parts: list[_Part] = []
    advance = 0.0
    for face, shown in zip(commands[::2], commands[1::2], strict=False):
        name, size, _ = face.split()
        font, unit = fonts[name], float(size) / 1000
        glyphs: list[str] = []
        for digits, kerning in _GLYPH.findall(shown):
            glyph = int(digits, 16)
            width = (font.widths[glyph] - float(kerning or 0)) * unit
            advance += width
            if (letter := font.to_unicode[glyph]) in (BEFORE_WORD, BEFORE_NUMBER):
                _show(parts, face, glyphs)
                parts.append(_Part(letter == BEFORE_NUMBER))
            elif not parts:
                return [], 0
            else:
                glyphs.append(f"<{digits}>{'' if kerning == '0' else kerning}")
                parts[-1].width += width
        _show(parts, face, glyphs)
    return parts, advance


def _show(parts: list[_Part], face: str, glyphs: list[str]) -> None:
    if glyphs:
        parts[-1].commands.append(f"{face} [{''.join(glyphs).replace('><', '')}] TJ")
        glyphs.clear()
