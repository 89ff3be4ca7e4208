"""The part that every job shares: read an event file, find its venue, and calculate."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path
from typing import Any, TypeAlias

from exchange_notices import clock
from exchange_notices.archive.products import products_named
from exchange_notices.archive.store import Archive
from exchange_notices.events.models import AnyEvent
from exchange_notices.events.source import Source, read_source
from exchange_notices.faults import Fault, NoticeError, raise_errors
from exchange_notices.operations.printable import unprintable
from exchange_notices.subjects.corporate_action import CorporateAction, NamedProducts
from exchange_notices.subjects.subject import Subject
from exchange_notices.venues.loading import LoadedVenue, load_venue
from exchange_notices.venues.templates import Templates
from exchange_notices.workspace import Workspace, event_files

StrPath: TypeAlias = str | os.PathLike[str]


@dataclass(frozen=True)
class Prepared:
    """`faults` may hold errors: the figures exist, but must not reach a notice."""

    subject: Subject
    faults: tuple[Fault, ...]

    @property
    def source(self) -> Source[AnyEvent]:
        return self.subject.source

    @property
    def workspace(self) -> Workspace | None:
        return self.source.workspace

    @property
    def venue(self) -> LoadedVenue:
        return self.subject.venue

    def sound(self) -> "Prepared":
        raise_errors(self.faults)
        return self


@contextmanager
def located_in(source: Source[AnyEvent]) -> Iterator[None]:
    """Give the event file's name and line to faults that have none."""
    try:
        yield
    except NoticeError as error:
        raise NoticeError(*map(source.document.locate, error.faults)) from None


def prepare(file: StrPath, content: bytes | None = None) -> Prepared:
    path = Path(file)
    workspace = Workspace.around(path)
    source = read_source(path, workspace, content)
    event = source.event
    with located_in(source):
        venue = load_venue(event.venue, Templates.of(workspace))
        day = event.date or clock.today(venue.rules.timezone)
        subject = CorporateAction(source, venue, day, partial(_named_earlier, source))
    return Prepared(subject, (*source.warnings, *map(source.document.locate, subject.faults)))


def _named_earlier(source: Source[AnyEvent]) -> NamedProducts | None:
    if source.workspace is None:
        return None
    archive = Archive(source.workspace.issued)
    try:
        return products_named(archive, archive.issued().histories.get(source.id, []))
    except NoticeError:
        return None  # a damaged record stops drafts and publishing, but need not stop a check


def letter_faults(prepared: Prepared) -> tuple[Fault, ...]:
    """The letters that would stop the PDF of a sound event."""

    def page() -> str:
        from exchange_notices.operations.drafting import draft_of

        return draft_of(prepared).html

    with located_in(prepared.source):
        found = unprintable(prepared.subject.texts(), prepared.venue, page)
    return tuple(map(prepared.source.document.locate, found))


def files_of(paths: Iterable[StrPath] | StrPath | None) -> list[Path]:
    """Files as they are, and the event files of folders; by default those of the workspace."""
    given = [paths] if isinstance(paths, str | os.PathLike) else list(paths or ())
    files: dict[str, Path] = {}
    for path in map(Path, given or [Workspace.require().notices]):
        for file in event_files(path) if os.path.isdir(path) else [path]:  # noqa: PTH112
            files.setdefault(os.path.abspath(file), file)  # noqa: PTH100
    return list(files.values())


@dataclass(frozen=True)
class Calculation:
    """An event's figures."""

    _prepared: Prepared

    @cached_property
    def figures(self) -> dict[str, Any]:
        """What `notices calc --json` prints."""
        return self._prepared.subject.figures()

    @cached_property
    def working(self) -> list[tuple[str, list[str]]]:
        """How each figure was reached, as headings with their lines."""
        return self._prepared.subject.working()

    @property
    def warnings(self) -> tuple[Fault, ...]:
        return self._prepared.faults


def calculate(file: StrPath) -> Calculation:
    """Calculate one event file. Raises `NoticeError` if it has errors."""
    return Calculation(prepare(file).sound())


def check(paths: Iterable[StrPath] | StrPath | None = None) -> dict[Path, tuple[Fault, ...]]:
    """The errors and warnings of each event file; by default of all in the current workspace."""
    found = {}
    for file in files_of(paths):
        try:
            prepared = prepare(file).sound()
            found[file] = (*prepared.faults, *letter_faults(prepared))
        except NoticeError as error:
            found[file] = error.faults
    return found
