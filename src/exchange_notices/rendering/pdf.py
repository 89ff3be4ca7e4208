"""A tagged PDF/A-3 with the figures attached, the same bytes for the same input."""

import gc
import logging
import re
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import UTC, date, datetime, time
from typing import Any

import pydyf

from exchange_notices.faults import Fault, raise_errors
from exchange_notices.rendering import engine
from exchange_notices.rendering.pdf_columns import follow, part_columns
from exchange_notices.rendering.typesetting import FORMULA_MARK

# Pango is not thread-safe, and the desk serves from several threads.
_ONE_AT_A_TIME = threading.Lock()


def write_pdf(
    html: str, css: str, figures: bytes, day: date, key_with: Callable[[str], str]
) -> bytes:
    """`key_with` gives the event's key that holds a letter, should the font lack it."""
    moment = datetime.combine(day, time(), UTC)
    attachment = engine.Attachment(
        string=figures,
        name="figures.json",
        description="The figures of this notice",
        created=moment,
        modified=moment,
        relationship="Data",
        url_fetcher=engine.FETCHER,
    )
    with _ONE_AT_A_TIME, _log_as_errors(key_with), _without_collection():
        sheet, fonts = engine.stylesheet(css)
        content: bytes = engine.parse(html).write_pdf(
            font_config=fonts,
            stylesheets=[sheet],
            attachments=[attachment],
            pdf_variant="pdf/a-3a",
            finisher=_finish,
        )
    return content


def _finish(document: Any, pdf: Any) -> None:
    _tag_formulas(pdf)
    part_columns(document, pdf)
    pdf.objects[1:] = map(_Serialised, pdf.objects[1:])


class _Serialised(pydyf.Object):  # type: ignore[misc]
    """pydyf serialises and compresses each object twice: to write it, and for the file's ID."""

    data = b""
    compressible = False

    def __init__(self, original: Any) -> None:
        super().__init__()
        self.number, self.free = original.number, original.free
        self.data, self.compressible = original.data, original.compressible


def _tag_formulas(pdf: Any) -> None:
    """WeasyPrint has no Formula tag. Each formula starts with an empty figure that describes it."""
    for element in pdf.objects:
        if isinstance(element, dict) and element.get("S") == "/Figure" and "Alt" in element:
            description = element["Alt"].string
            if description.startswith(FORMULA_MARK):
                formula = follow(pdf, element["P"])
                formula["S"] = "/Formula"
                formula["Alt"] = pydyf.String(description.removeprefix(FORMULA_MARK))
                element["S"] = "/NonStruct"
                del element["Alt"], element["A"]


@contextmanager
def _without_collection() -> Iterator[None]:
    """Layout makes many objects and frees few, so looking for garbage meanwhile is wasted."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


class _Collector(logging.Handler):
    def __init__(self, key_with: Callable[[str], str]) -> None:
        super().__init__(logging.WARNING)
        self.key_with = key_with
        self.faults: list[Fault] = []

    def emit(self, record: logging.LogRecord) -> None:
        message = re.sub(r"data:[^\s'\"]{40,}", "an embedded image", record.getMessage())
        if glyph := re.search(r'\.notdef glyph.*: "(.+)" \((U\+\w+)\)', message, re.DOTALL):
            problem = f"the notice's font has no '{glyph[1]}' ({glyph[2]}); write it another way"
            self.faults.append(Fault(problem, key=self.key_with(glyph[1])))
        elif "HarfBuzz-Subset" not in message:  # that is advice; the PDF is whole without it
            problem = f"the PDF would be incomplete: {message[:300]}; mend the template or image"
            self.faults.append(Fault(problem))


@contextmanager
def _log_as_errors(key_with: Callable[[str], str]) -> Iterator[None]:
    """WeasyPrint only logs a missing glyph or image, and carries on."""
    logger, collector = logging.getLogger("weasyprint"), _Collector(key_with)
    level = logger.level
    logger.setLevel(logging.WARNING)
    logger.addHandler(collector)
    try:
        yield
    except OSError as error:  # it keeps copies of the fonts in the temporary folder
        problem = f"the PDF could not be made ({error.strerror}); check the free disk space"
        collector.faults.append(Fault(problem))
    except Exception as error:  # it fails on some CSS and SVG, and a batch must go on
        problem = f"the PDF could not be laid out ({error!r}); check your own templates and logo"
        collector.faults.append(Fault(problem))
    finally:
        logger.removeHandler(collector)
        logger.setLevel(level)
    if collector.faults:
        engine.stylesheet.cache_clear()  # or its faults would be reported only once
    raise_errors(collector.faults)
