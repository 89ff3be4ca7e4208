"""The issued notices as the site lists them: with an address, and what became of each."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cache

from exchange_notices.archive.record import Record
from exchange_notices.archive.standing import standings
from exchange_notices.archive.store import Issued
from exchange_notices.files import checksum

# The files of a record that are public. The event file, with its comments, is not.
DOWNLOADS = {
    "notice.pdf": "PDF",
    "figures.json": "JSON",
    "series.csv": "Series (CSV)",
    "series.xlsx": "Series (Excel)",
}


@dataclass(slots=True)
class Entry:
    """`standing` is current, superseded, corrected or cancelled; `successor` made it so."""

    record: Record
    folder: str
    timeline: "list[Entry]"
    standing: str = "current"
    successor: "Entry | None" = None

    @property
    def address(self) -> str:
        return f"{self.folder}/index.html"

    @property
    def downloads(self) -> dict[str, str]:
        return {name: label for name, label in DOWNLOADS.items() if name in self.record.files}


def folder_of(record: Record) -> str:
    """A notice's permanent address."""
    return f"notice/{record.key}"


def catalogue(issued: Issued) -> list[Entry]:
    """Every notice, the newest first."""
    entries = []
    for history in issued.histories.values():
        timeline: list[Entry] = []
        timeline += (Entry(record, folder_of(record), timeline) for record in history)
        for entry, (standing, successor) in zip(timeline, standings(history), strict=True):
            entry.standing = standing
            entry.successor = next((e for e in timeline if e.record is successor), None)
        entries += timeline
    entries.sort(key=lambda e: (e.record.date, e.record.issued_at, e.record.serial, e.folder))
    return entries[::-1]


@cache
def company_address(name: str) -> str:
    """The checksum keeps apart names that differ only in what an address cannot hold."""
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode().lower()
    slug = "-".join(re.findall("[a-z0-9]+", plain))[:40] or "company"
    return f"companies/{slug}-{checksum(name.casefold().encode())[:6]}.html"
