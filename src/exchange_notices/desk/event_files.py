"""The desk's access to the workspace. A name in an address is looked up, never joined to a path."""

import codecs
import threading
from collections.abc import Callable
from itertools import count
from pathlib import Path

from flask import abort

from exchange_notices.desk.form import items_of
from exchange_notices.desk.rewriting import rewritten
from exchange_notices.events.actions import KINDS
from exchange_notices.events.series import read_series
from exchange_notices.faults import refusal
from exchange_notices.files import checksum, create, is_inside, read_bytes, write_files
from exchange_notices.reading import limits
from exchange_notices.reading.document import Document
from exchange_notices.reading.model import OPEN, shapes
from exchange_notices.reading.text import as_key
from exchange_notices.reading.yaml_nodes import Tree
from exchange_notices.workspace import Workspace, event_files

# What belongs to one event and would be wrong, unnoticed, in the next.
_NOT_COPIED = (
    "id", "number", "date", "announced", "meeting", "corrects", "expect", "series", "strikes",
    "future_prices", "recalculation_date", "suspended", "suspension_reason", "text", "remarks",
)  # fmt: skip


class ChangedMeanwhileError(Exception):
    """The file is no longer the one that the editor opened."""


class EventFiles:
    def __init__(self, workspace: Workspace) -> None:
        self.workspace = workspace
        self._known: dict[str, Path] = {}
        self._saving = threading.Lock()
        # Each is told of a file's contents before and after a change; empty stands for no file.
        self.listeners: list[Callable[[Path, bytes, bytes], None]] = []

    def name_of(self, path: Path) -> str:
        return path.relative_to(self.workspace.notices).as_posix()

    def is_ours(self, path: Path) -> bool:
        return is_inside(path, self.workspace.root)

    def path(self, name: str) -> Path:
        """A file stays known after it is gone, so that its open editor can still save."""
        if name not in self._known:
            self._known |= {self.name_of(p): p for p in event_files(self.workspace.notices)}
        if name not in self._known or not self.is_ours(self._known[name]):
            abort(404, "There is no such event. It may have been renamed or removed.")
        return self._known[name]

    def content(self, path: Path) -> bytes:
        """Empty if the file is not there, as for a moment while some editors save."""
        return read_bytes(path, limits.YAML_BYTES) if path.exists() else b""

    def save(self, path: Path, text: str, version: str) -> None:
        with self._saving:
            current = self.content(path)
            if checksum(current) != version:
                raise ChangedMeanwhileError
            content = (text.replace("\n", "\r\n") if b"\r" in current else text).encode()
            if current.startswith(codecs.BOM_UTF8):
                content = codecs.BOM_UTF8 + content
            if len(content) > limits.YAML_BYTES:
                raise refusal("the event is larger than the limit of 1 MB; shorten it", path)
            if content != current:
                write_files({path.resolve(): content}, durable=True)
                for listener in self.listeners:
                    listener(path, current, content)

    def copy(self, original: Path, name: str) -> Path:
        """A new anticipated event with the company and the kinds of action of an earlier one."""
        path, document = self.workspace.new_event_file(name), Document.read(original)
        values = {key: value for key, value in document.tree.items() if key not in _NOT_COPIED}
        fresh: dict[str, Tree] = {
            "stage": "anticipated",
            "ex_date": OPEN.value,
            "cum_price": OPEN.value,
        }
        fresh["actions"] = [_with_open_terms(action) for action in items_of(values.get("actions"))]
        if not create(path, rewritten(document, values | fresh).encode()):
            raise refusal("this event exists already; choose another name", path)
        return path

    def add_series(self, event_file: Path, content: bytes, shown_name: str, currency: str) -> str:
        """Keep a list beside its event under a name of our own, never over another file."""
        suffix = read_series(content, shown_name, currency).suffix
        for number in count(1):
            path = event_file.with_name(
                f"{event_file.stem}-series{f'-{number}' * (number > 1)}.{suffix}"
            )
            if create(path, content) or (self.is_ours(path) and path.read_bytes() == content):
                break
        return path.name


def _with_open_terms(action: Tree) -> Tree:
    if not (isinstance(action, dict) and (model := KINDS.get(as_key(str(action.get("kind")))))):
        return action
    terms = [
        key
        for key, shape in shapes(model).items()
        if shape.reads and shape.reads.when_open == "open"
    ]
    return {key: OPEN.value if key in terms else value for key, value in action.items()}
