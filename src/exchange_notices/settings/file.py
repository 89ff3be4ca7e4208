"""The whole of `settings.yaml`."""

from functools import lru_cache
from pathlib import Path
from typing import Annotated

from pydantic import Field

from exchange_notices.faults import shown
from exchange_notices.files import read_bytes
from exchange_notices.reading import limits
from exchange_notices.reading.document import Document
from exchange_notices.reading.fields import plainly
from exchange_notices.reading.model import Model, Reads
from exchange_notices.reading.text import as_key
from exchange_notices.reading.validation import validate
from exchange_notices.settings.mail import MailSettings
from exchange_notices.settings.site import SiteSettings
from exchange_notices.settings.team import Approval, DeskSettings


class Settings(Model):
    """`venue` is the one that the desk offers first for a new event."""

    venue: Annotated[str, Reads("venue", plainly(as_key))] | None = None
    site: SiteSettings = Field(default_factory=SiteSettings)
    mail: MailSettings | None = None
    approval: Approval = "none"
    desk: DeskSettings = Field(default_factory=DeskSettings)


def settings_of(document: Document) -> Settings:
    return validate(Settings, document.tree, document.locate)


def read_settings(path: Path) -> Settings:
    """The defaults, if there is no such file."""
    return _read(read_bytes(path, limits.YAML_BYTES), shown(path)) if path.exists() else Settings()


@lru_cache(maxsize=4)
def _read(content: bytes, file: str) -> Settings:
    """The desk asks at every request, and there may be thousands of recipients."""
    return settings_of(Document.of(content, file))
