"""Files that are dropped on the editor: checked, and kept beside the event under our own names."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from flask import request

from exchange_notices.desk.context import desk
from exchange_notices.desk.form_values import Values
from exchange_notices.events.series import SeriesFile
from exchange_notices.files import create
from exchange_notices.press_release.release import read_press_release
from exchange_notices.reading.text import tidy


@dataclass(frozen=True)
class Attachment:
    """`suffix_of` raises the faults of a file, given its contents, its name and the event."""

    field: str
    invitation: str
    accepts: str
    suffix_of: Callable[[bytes, str, Values], str]
    takes_several: bool = False
    paste_field: str = ""


def _series(content: bytes, name: str, values: Values) -> str:
    return SeriesFile(content, name).checked_suffix(str(values.get("currency", "")).strip().upper())


def _press_release(content: bytes, name: str, _values: Values) -> str:
    return read_press_release(content, name).suffix


ATTACHMENTS = {
    "series": Attachment(
        "series-file", "Drop a series file here, or choose one", ".csv,.tsv,.txt,.xlsx", _series
    ),
    "press_release": Attachment(
        "press-release-file",
        "Drop the press release here, or choose it",
        ".pdf,.html,.htm,.txt",
        _press_release,
        paste_field="press-release-text",
    ),
}


def attached(event_file: Path, values: Values) -> Values:
    """Keep the files of this request, and give the keys that name them."""
    names: Values = {}
    for key, attachment in ATTACHMENTS.items():
        if upload := request.files.get(attachment.field):
            content, name = upload.read(), upload.filename or "The file"
        elif pasted := request.form.get(attachment.paste_field, "").strip():
            content, name = f"{tidy(pasted)}\n".encode(), "The pasted text"
        else:
            continue
        names[key] = _keep(event_file, key, attachment.suffix_of(content, name, values), content)
    return names


def _keep(event_file: Path, key: str, suffix: str, content: bytes) -> str:
    """Never over another file."""
    stem = f"{event_file.stem}-{key.replace('_', '-')}"
    for number in count(1):
        path = event_file.with_name(f"{stem}{f'-{number}' * (number > 1)}.{suffix}")
        if create(path, content) or (desk().files.is_ours(path) and path.read_bytes() == content):
            break
    return path.name


def shared_tables(event_file: Path) -> list[str]:
    """Tables that were put beside the events by hand, such as the whole market's series."""
    tables = (f for suffix in ("csv", "xlsx") for f in event_file.parent.glob(f"[!.~]*.{suffix}"))
    stems = tuple(f"{file.stem}-" for file in event_file.parent.glob("*.y*ml"))
    return sorted(table.name for table in tables if not table.name.startswith(stems))
