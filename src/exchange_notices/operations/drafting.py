"""A draft of one event, in memory."""

from dataclasses import dataclass
from functools import cache, lru_cache
from importlib.metadata import version

from exchange_notices.archive.store import Archive
from exchange_notices.archive.succession import Succession
from exchange_notices.files import checksum, digest, program_digest
from exchange_notices.operations.preparing import (
    Calculation,
    Prepared,
    StrPath,
    located_in,
    prepare,
)
from exchange_notices.rendering.notice import Notice
from exchange_notices.venues.loading import LoadedVenue

# The libraries that shape an output's bytes.
_LIBRARIES = (
    "weasyprint", "pydyf", "fonttools", "pillow", "font-source-sans-pro", "jinja2",
    "markdown-it-py", "xlsxwriter", "exchange-calendars", "pyyaml", "openpyxl",
)  # fmt: skip


def succession_of(prepared: Prepared) -> Succession | None:
    if prepared.workspace is None:
        return None
    archive = Archive(prepared.workspace.issued)
    return Succession(prepared.source, prepared.adjustment, archive, archive.issued())


def draft_of(prepared: Prepared) -> Notice:
    succession = succession_of(prepared.sound())
    earlier = succession.earlier() if succession else None
    return Notice(
        prepared.adjustment, prepared.venue, prepared.source.event.number, earlier, draft=True
    )


def fingerprint(prepared: Prepared, notice: Notice) -> str:
    """A checksum of everything that goes into the notice's files."""
    source = prepared.source
    return digest(
        checksum(source.content),
        source.series and checksum(source.series.content),
        notice.adjustment.date,
        notice.number,
        notice.earlier,
        notice.draft,
        _templates_digest(prepared.venue),
        _versions(),
    )


@lru_cache(maxsize=32)
def _templates_digest(venue: LoadedVenue) -> str:
    return venue.templates.digest(venue.folders)


@cache
def _versions() -> list[str]:
    return [program_digest(), *map(version, _LIBRARIES)]


@dataclass(frozen=True)
class Draft(Calculation):
    """An event's figures with its notice, marked as a draft."""

    _notice: Notice

    @property
    def html(self) -> str:
        with located_in(self._prepared.source):
            return self._notice.html

    def pdf(self) -> bytes:
        with located_in(self._prepared.source):
            return self._notice.pdf()


def draft(file: StrPath, text: str | None = None) -> Draft:
    """Draft the notice of an event file, or of `text` as if the file held it. Writes nothing."""
    prepared = prepare(file, None if text is None else text.encode())
    return Draft(prepared, draft_of(prepared))
