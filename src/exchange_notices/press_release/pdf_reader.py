"""The program that pdf_text.py runs: a PDF comes in, and its text goes out as JSON."""

import json
import re
import sys
from contextlib import suppress
from typing import Any

import pypdfium2

_MOST_MEMORY = 2**30
# Far more than a release may have. The caller refuses it.
_ENOUGH_CHARACTERS = 1_000_000
_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


def _read(content: bytes, most_pages: int) -> dict[str, str]:
    try:
        document = pypdfium2.PdfDocument(content)
        if len(document) > most_pages:
            return {"problem": "pages"}
        text = ""
        for page in document:
            if len(text) < _ENOUGH_CHARACTERS:
                text += _text_of(page.get_textpage()) + "\n"
    except pypdfium2.PdfiumError as error:
        is_locked = error.err_code == pypdfium2.raw.FPDF_ERR_PASSWORD
        return {"problem": "password" if is_locked else "damaged"}
    return {"text": text}


def _text_of(page: Any) -> str:
    """A PDF has only letters and their places: paragraphs, cells and footnotes show in those."""
    parts: list[str] = []
    gap = ""
    last_right = last_bottom = last_height = 0.0
    for index in range(min(page.count_chars(), _ENOUGH_CHARACTERS)):
        letter = chr(pypdfium2.raw.FPDFText_GetUnicode(page, index))
        if letter.isspace():
            gap += letter
            continue
        left, bottom, right, top = page.get_charbox(index, loose=True)
        height = top - bottom
        drop = last_bottom - bottom
        if height < 0.95 * last_height and 0.15 * last_height < -drop < last_height:
            parts.append(letter.translate(_RAISED))
            last_right, gap = right, ""
            continue
        if abs(drop) > 0.6 * last_height:
            is_next_line = 0 < drop < 1.6 * height and abs(height - last_height) < 0.15 * height
            gap = "\n" if is_next_line else "\n\n"
        elif gap:
            gap = " | " if left - last_right > 1.5 * height else " "
        parts += (gap, letter)
        last_right, last_bottom, last_height, gap = right, bottom, height, ""
    # PDFium has a mark of its own for a hyphen at the end of a line.
    return re.sub("[\x02\ufffe]\n?", "-", "".join(parts)).strip()


if __name__ == "__main__":
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_AS, (_MOST_MEMORY, _MOST_MEMORY))
    json.dump(_read(sys.stdin.buffer.read(), int(sys.argv[1])), sys.stdout)
