"""The part that every job shares: read an event file, find its venue, and calculate."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, TypeAlias

from exchange_notices import clock
from exchange_notices.calculation import checks
from exchange_notices.calculation.adjustment import Adjustment, adjust
from exchange_notices.calculation.figures import figures_of
from exchange_notices.calculation.schedule import trading_dates
from exchange_notices.calculation.working import working_of
from exchange_notices.events.source import Source, read_source
from exchange_notices.faults import Fault, NoticeError, raise_errors
from exchange_notices.venues.loading import LoadedVenue, load_venue
from exchange_notices.venues.markets import calendar_for
from exchange_notices.venues.templates import Templates
from exchange_notices.workspace import Workspace, event_files

StrPath: TypeAlias = str | os.PathLike[str]


@dataclass(frozen=True)
class Prepared:
    """`faults` may hold errors: the figures exist, but must not reach a notice."""

    source: Source
    workspace: Workspace | None
    venue: LoadedVenue
    adjustment: Adjustment
    faults: tuple[Fault, ...]

    def sound(self) -> "Prepared":
        raise_errors(self.faults)
        return self


@contextmanager
def located_in(source: Source) -> Iterator[None]:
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
        calendar = (
            calendar_for(event, venue.rules) if trading_dates(event) or event.market else None
        )
        day = event.date or clock.today(venue.rules.timezone)
        adjustment = adjust(event, venue.rules, day, calendar, source.series)
    found = map(source.document.locate, checks.check(adjustment, source.series))
    return Prepared(source, workspace, venue, adjustment, (*source.warnings, *found))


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
        return figures_of(self._prepared.adjustment)

    @cached_property
    def working(self) -> list[tuple[str, list[str]]]:
        """How each figure was reached, as headings with their lines."""
        return working_of(self._prepared.adjustment)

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
            found[file] = prepare(file).faults
        except NoticeError as error:
            found[file] = error.faults
    return found
