"""One issued notice. docs/publishing.md describes the folder, and this is its format 1."""

import datetime
import json
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from exchange_notices.faults import NoticeError, refusal
from exchange_notices.files import checksum, json_bytes

FORMAT = 1
RECORD_FILE = "record.json"
RESTORE = "restore it from git or a backup"


@dataclass(frozen=True, slots=True)
class Record:
    """`revision` counts the notices of one event. `follows` is the key of the notice that was
    issued before this one, of any event, so that a lost record leaves a trace."""

    id: str
    revision: int
    venue: str
    venue_name: str
    number: str
    year: int
    serial: int
    date: str
    issued_at: str
    stage: str
    title: str
    company: str
    ticker: str
    kinds: list[str]
    ex_date: str | None
    corrects: str | None
    follows: str | None
    files: dict[str, str] = field(default_factory=dict)
    checksum: str = ""

    @property
    def key(self) -> str:
        """Its folder below notices/issued/."""
        return f"{self.venue}/{self.year}/{self.serial:04}"

    @property
    def day(self) -> datetime.date:
        return datetime.date.fromisoformat(self.date)

    def sealed(self) -> bytes:
        """record.json, whose checksum is that of its own text with the checksum left empty."""
        content = {"format": FORMAT, **asdict(self), "checksum": ""}
        return json_bytes(content | {"checksum": checksum(json_bytes(content))})


def unseal(content: bytes, path: str) -> Record:
    try:
        stored: dict[str, Any] = json.loads(content)
        is_whole = stored["checksum"] == checksum(
            content.replace(b"\r\n", b"\n").replace(stored["checksum"].encode(), b"")
        )
        if stored.pop("format") > FORMAT:
            raise refusal("a newer release issued this; upgrade exchange-notices", Path(path))
        if is_whole:
            return Record(**stored)
    except (ValueError, KeyError, TypeError, AttributeError):
        pass
    raise changed(Path(path))


def as_issued(content: bytes, expected: str) -> bytes | None:
    """The bytes with that checksum, if need be after undoing git's line-end conversion."""
    if checksum(content) == expected:
        return content
    unix = content.replace(b"\r\n", b"\n")
    return next((c for c in (unix, unix.replace(b"\n", b"\r\n")) if checksum(c) == expected), None)


def changed(path: Path) -> NoticeError:
    return refusal(f"this issued file has been changed; {RESTORE}", path)


def unreadable(path: Path, error: OSError) -> NoticeError:
    problem = (
        "is missing"
        if isinstance(error, FileNotFoundError)
        else f"cannot be read ({error.strerror})"
    )
    return refusal(f"this issued file {problem}; {RESTORE}", path)
