"""What people did to one event at the desk. It holds no values, so it gives no price away."""

from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Literal

from exchange_notices import clock
from exchange_notices.accounts.private import PrivateFile
from exchange_notices.accounts.users import User
from exchange_notices.archive.record import Record
from exchange_notices.faults import NoticeError
from exchange_notices.files import digest
from exchange_notices.reading.document import Document

Deed = Literal[
    "started", "changed", "annotated", "deleted", "submitted", "took_back", "withdrawn",
    "price_agreed", "price_differed", "returned", "approved", "published",
]  # fmt: skip


def timestamp() -> str:
    return f"{clock.now():%Y-%m-%dT%H:%M:%SZ}"


@dataclass(frozen=True)
class Entry:
    """`login` and `name` are empty for what no one did at the desk.

    `text` is a comment, a notice's number or the changed keys. `revision` says which of the
    event's notices was submitted or issued.
    """

    did: Deed
    login: str = ""
    name: str = ""
    text: str = ""
    revision: int | None = None
    at: str = field(default_factory=timestamp)

    @classmethod
    def by(cls, user: User, did: Deed, text: str = "", revision: int | None = None) -> "Entry":
        return cls(did, user.login, user.name, text, revision)


def entry_for_save(user: User, before: bytes, after: bytes) -> Entry:
    """A save that changes only comments or spacing changes no term."""
    if not (before and after):
        return Entry.by(user, "started" if after else "deleted")
    try:
        old, new = Document.of(before, "").tree, Document.of(after, "").tree
    except NoticeError:
        return Entry.by(user, "changed")
    keys = [key for key in new | old if old.get(key) != new.get(key)]
    named = ", ".join(key.replace("_", " ") for key in keys if key.isidentifier())
    return Entry.by(user, "changed" if keys else "annotated", named)


class Activity:
    def __init__(self, root: Path, name: str) -> None:
        self._name = name
        self._file = PrivateFile(root, f"activity/{digest(name)[:32]}.json")

    def entries(self) -> list[Entry]:
        content = self._file.read()
        try:
            return [] if content is None else [Entry(**one) for one in content["entries"]]
        except (KeyError, TypeError):
            raise self._file.damaged() from None

    def add(self, entry: Entry) -> None:
        with self._file.locked():
            entries = [asdict(one) for one in (*self.entries(), entry)]
            self._file.write({"event": self._name, "entries": entries})

    def authors_since(self, last: Record | None) -> dict[str, Entry]:
        """By login, the latest change of each person that is not in the last notice."""
        entries = self.entries()
        if last:
            # A save that came while the notice was being issued is not in it, so count from its
            # submission where there was one.
            submitted = [
                place
                for place, entry in enumerate(entries)
                if entry.did == "submitted" and entry.revision == last.revision
            ]
            later = (entry for entry in entries if entry.at >= last.issued_at)
            entries = entries[submitted[-1] :] if submitted else list(later)
        return {entry.login: entry for entry in entries if entry.did in ("started", "changed")}

    def with_notices(self, history: list[Record]) -> list[Entry]:
        """The entries, oldest first, with who issued each notice as its record says."""
        entries = self.entries()
        for record in history:
            for act in record.people:
                if act["did"] == "drafted":
                    continue
                # In one second, a notice comes before the changes that follow its submission.
                place = sum(entry.at < act["at"] for entry in entries)
                for later, entry in enumerate(entries):
                    if entry.revision is not None and entry.revision <= record.revision:
                        place = max(place, later + 1)
                issued = Entry(
                    act["did"], act["login"], act["name"], record.number, record.revision, act["at"]
                )
                entries.insert(place, issued)
        return entries
