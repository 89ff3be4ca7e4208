"""WeasyPrint, set up once in a process: cut off from the network, the disk and the machine's fonts.

Importing this module loads Pango, and raises `MissingLibraryError` if that is not installed.
"""

import ctypes.util
import io
import os
import re
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from functools import lru_cache
from pathlib import Path
from typing import Any

import font_source_sans_pro

from exchange_notices.faults import Fault, MissingLibraryError

_NO_PANGO = """\
the PDF needs the Pango library, which could not be loaded. Install it and try again:
  Linux:   sudo apt install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0
           (Fedora: sudo dnf install pango)
  macOS:   brew install pango
  Windows: install MSYS2, and in its shell run: pacman -S mingw-w64-ucrt-x86_64-pango
           then set WEASYPRINT_DLL_DIRECTORIES=C:\\msys64\\ucrt64\\bin
Until then, 'notices build --format html' works"""

_FACES = {
    "Regular": ("normal", 400),
    "Bold": ("normal", 700),
    "It": ("italic", 400),
    "BoldIt": ("italic", 700),
}
_FONT_FACES = "".join(
    f'@font-face {{ font-family: "Notice Sans"; src: url("font:{face}"); '
    f"font-style: {style}; font-weight: {weight} }}"
    for face, (style, weight) in _FACES.items()
)


@contextmanager
def _without_system_fonts() -> Iterator[None]:
    """Otherwise a letter that our font lacks is silently taken from whatever the machine has."""
    before = os.environ.get("FONTCONFIG_FILE")
    os.environ["FONTCONFIG_FILE"] = str(Path(__file__).with_name("fonts.conf"))
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # that Fontconfig has no fonts
            yield
    finally:
        del os.environ["FONTCONFIG_FILE"]
        if before is not None:
            os.environ["FONTCONFIG_FILE"] = before


@contextmanager
def _without_library_search() -> Iterator[None]:
    """WeasyPrint tries each library's Windows names first, and on Linux every miss starts ldconfig,
    gcc and ld. The Linux names come later in its lists, and load without a search.
    """
    search = ctypes.util.find_library

    def find_library(name: str) -> str | None:
        is_needless = re.match("(lib)?(gobject|pango|harfbuzz|fontconfig)", name)
        return None if is_needless and sys.platform == "linux" else search(name)

    ctypes.util.find_library = find_library
    try:
        yield
    finally:
        ctypes.util.find_library = search


try:
    with _without_system_fonts(), _without_library_search(), redirect_stdout(io.StringIO()):
        import weasyprint
        from weasyprint.text.fonts import FontConfiguration
        from weasyprint.urls import URLFetcher, URLFetcherResponse
except (OSError, ImportError):
    raise MissingLibraryError(Fault(_NO_PANGO)) from None

Attachment = weasyprint.Attachment


class _Fetcher(URLFetcher):  # type: ignore[misc]
    """Images arrive embedded in the page, so only the font is ever read."""

    def fetch(self, url: str, headers: object = None) -> Any:
        if (face := url.removeprefix("font:")) in _FACES:
            path = Path(font_source_sans_pro.font_directory, f"SourceSansPro-{face}.ttf")
            return URLFetcherResponse(url, path.read_bytes())
        return super().fetch(url, headers)


FETCHER = _Fetcher(allowed_protocols={"data"})


@lru_cache(maxsize=8)
def stylesheet(css: str) -> tuple[Any, Any]:
    """The parsed CSS and its fonts, which every notice of a venue shares."""
    with _without_system_fonts():
        fonts = FontConfiguration()
    return weasyprint.CSS(string=_FONT_FACES + css, font_config=fonts, url_fetcher=FETCHER), fonts


def parse(html: str) -> Any:
    return weasyprint.HTML(string=html, url_fetcher=FETCHER)
