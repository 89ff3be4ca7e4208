"""A workspace is a folder with `notices/` in it: where its files are, and its settings."""

import os
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

from exchange_notices.faults import quoted, refusal
from exchange_notices.reading.document import Document
from exchange_notices.reading.fields import Text, plainly
from exchange_notices.reading.model import Model, Reads
from exchange_notices.reading.validation import validate

EVENT_SUFFIXES = (".yaml", ".yml")


def _base_url(text: str) -> str:
    if not re.fullmatch(r"https?://[^\s<>\"?#/]+[^\s<>\"?#]*", text):
        raise ValueError(f"{quoted(text)} is not a web address; write it like https://example.com/")
    return text.rstrip("/") + "/"


class SiteSettings(Model):
    title: Text = "Exchange notices"
    base_url: Annotated[str, Reads("text", plainly(_base_url))] = ""


class Settings(Model):
    site: SiteSettings | None = None


@dataclass(frozen=True)
class Workspace:
    root: Path

    @classmethod
    def find(cls, start: Path) -> "Workspace | None":
        start = Path(os.path.abspath(start))  # noqa: PTH100 - resolve() would follow links
        for folder in (start, *start.parents):
            if os.path.isdir(folder / "notices"):  # noqa: PTH112 - never raises, unlike is_dir()
                return cls(folder)
        return None

    @classmethod
    def around(cls, file: Path) -> "Workspace | None":
        """The workspace that holds the file, or else the one of the current folder."""
        return cls.find(file.parent) or cls.find(Path.cwd())

    @classmethod
    def require(cls, start: str | os.PathLike[str] | None = None) -> "Workspace":
        folder = Path(start or Path.cwd())
        if workspace := cls.find(folder):
            return workspace
        raise refusal(
            f"there is no 'notices' folder in or above {folder}; "
            "go to your workspace, or make one with 'notices init'"
        )

    @property
    def notices(self) -> Path:
        return self.root / "notices"

    @property
    def issued(self) -> Path:
        return self.notices / "issued"

    @property
    def drafts(self) -> Path:
        return self.root / "output" / "drafts"

    @property
    def site(self) -> Path:
        return self.root / "output" / "site"

    @property
    def settings_file(self) -> Path:
        return self.root / "settings.yaml"

    def new_event_file(self, name: str) -> Path:
        """Where an event of that name goes. The name must be free, and valid on every system."""
        stem = re.sub(r"(?i)\.ya?ml$", "", name.strip())
        is_device = re.fullmatch(r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\..*)?", stem)
        if is_device or not re.fullmatch(r"\w([\w .&+-]{0,78}\w)?", stem):
            raise refusal(
                f"{quoted(name)} cannot name a file; use letters, digits and hyphens, "
                "such as jyske-2018-dividend"
            )
        for path in event_files(self.notices):
            if path.stem.casefold() == stem.casefold():
                raise refusal("this event exists already; choose another name", path)
        return self.notices / f"{stem}.yaml"

    def site_settings(self) -> SiteSettings:
        if not self.settings_file.exists():
            return SiteSettings()
        document = Document.read(self.settings_file)
        return validate(Settings, document.tree, document.locate).site or SiteSettings()


def event_files(folder: Path) -> list[Path]:
    """The event files in and below a folder, without issued records or editors' hidden files."""
    found = []
    for parent, folders, names in os.walk(folder):
        here = Path(parent)
        if (here / "notices").is_dir() and here.name != "notices":
            folders[:], names = ["notices"], []
        folders[:] = [name for name in folders if name != "issued" and name[0] != "."]
        found += [
            here / name
            for name in names
            if name.lower().endswith(EVENT_SUFFIXES) and not name.startswith((".", "~$"))
        ]
    return sorted(found)
