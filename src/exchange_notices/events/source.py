"""An event file, read: its bytes, its model and the series list that it names."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import Generic, TypeVar

from exchange_notices.events.event import Event
from exchange_notices.events.models import AnyEvent
from exchange_notices.events.series import SeriesList, read_series
from exchange_notices.events.terms import values_of
from exchange_notices.faults import Fault, NoticeError, quoted, refusal, shown
from exchange_notices.files import is_inside, read_bytes
from exchange_notices.reading import limits
from exchange_notices.reading.document import Document
from exchange_notices.reading.text import one_line
from exchange_notices.reading.validation import validate
from exchange_notices.workspace import Workspace

_NOT_PROSE = ("number", "series", "trades", "press_release", "rules", "id")

E_co = TypeVar("E_co", bound=AnyEvent, covariant=True)


@dataclass(frozen=True)
class Source(Generic[E_co]):
    path: Path
    workspace: Workspace | None
    content: bytes
    document: Document
    event: E_co
    warnings: tuple[Fault, ...]

    @property
    def id(self) -> str:
        return self.event.id or self.path.stem


def read_source(
    path: Path, workspace: Workspace | None, content: bytes | None = None
) -> Source[Event]:
    """Read the file, or `content` as if the file held it."""
    if content is None:
        content = read_bytes(path, limits.YAML_BYTES)
    document = Document.of(content, shown(path))
    if not document.tree:
        raise refusal("the file is empty; start one with 'notices new'", path)
    if not path.name.isprintable():
        raise refusal("the file's name has an unprintable character; rename it", path)
    event = validate(Event, document.tree, document.locate)
    return Source(path, workspace, content, document, event, tuple(_lost_text(event, document)))


def series_of(source: Source[Event]) -> SeriesList | None:
    event = source.event
    if not event.series:
        return None
    try:
        return _series(source.path, event.series, event.currency, source.workspace)
    except NoticeError as error:
        raise NoticeError(*(replace(fault, key="series") for fault in error.faults)) from None


def identity_of(path: Path) -> str:
    """The event's id, also when the rest of its file has faults."""
    try:
        content = read_bytes(path, limits.YAML_BYTES)
        # Publishing asks this of every event file, and few have the key. UTF-16 has zero bytes.
        if not re.search(rb"(?i)\bid\W*:|\0", content):
            return path.stem
        stated = Document.of(content, path.name).tree.get("id")
        return (one_line(stated) if isinstance(stated, str) else "") or path.stem
    except (NoticeError, ValueError):
        return path.stem


def _series(event_file: Path, name: str, currency: str, workspace: Workspace | None) -> SeriesList:
    path = event_file.parent / name.replace("\\", "/")
    in_workspace = workspace is not None and is_inside(path, workspace.root)
    if not (in_workspace or is_inside(path, event_file.parent)):
        raise refusal(f"series: {quoted(name)} is outside the workspace; put it beside this file")
    try:
        content = read_bytes(path, limits.TABLE_BYTES)
    except NoticeError as error:
        raise refusal(f"series: {quoted(name)}: {error.faults[0].message}") from None
    return _read_series(content, shown(path), currency)


# The desk reads the same list again at every keystroke.
_read_series = lru_cache(maxsize=2)(read_series)


def _lost_text(event: Event, document: Document) -> Iterator[Fault]:
    """YAML takes ` #` for the start of a comment. Two spaces before and one after look meant."""
    lines = document.text.split("\n")
    for key, shape, _ in values_of(event):
        if not shape.reads or shape.reads.kind not in ("text", "markdown"):
            continue
        node, _ = document.find(key)
        if node is None or node.style or key in _NOT_PROSE:
            continue
        for scalar in node.value if isinstance(node.value, list) else [node]:
            rest = lines[scalar.end[0]][scalar.end[1] :] if not scalar.style else ""
            if re.match(r" #| +#\S", rest):
                message = (
                    f"{shape.name}: {quoted(rest.strip())} is read as a comment and left out; "
                    "if it belongs to the text, put the whole value in quotes"
                )
                yield Fault(message, document.file, scalar.end[0] + 1, key, warning=True)
