"""The body of any notice: its facts put through a venue's wording and layout."""

import datetime
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from markupsafe import Markup

from exchange_notices.events.event import Contact, Corrects, Paragraphs
from exchange_notices.reading.model import OPEN
from exchange_notices.rendering import markdown
from exchange_notices.rendering.environment import template_faults
from exchange_notices.rendering.history import Earlier, term_text
from exchange_notices.rendering.wording import wording_of
from exchange_notices.venues.loading import LoadedVenue


@dataclass(frozen=True)
class Frame:
    """What every kind of notice has around its subject."""

    venue: LoadedVenue
    date: datetime.date
    number: str | None
    draft: bool
    earlier: Earlier | None
    corrects: Corrects | None = None
    contacts: tuple[Contact, ...] = ()
    own_text: Paragraphs | None = None
    remarks: tuple[str, ...] = ()


class Composer:
    """The functions that wording and layouts call; docs/wording.md lists them.

    Each kind of notice has a subclass, which names its layout and title and adds its `variables`.
    """

    layout = "layout.html"
    title_phrase = "title"

    def __init__(self, frame: Frame, *, for_print: bool) -> None:
        self.frame, self.date = frame, frame.date
        self.wording = wording_of(frame.venue)
        self.formatter = self.wording.formatter
        self.letterhead = frame.venue.rules.letterhead_on(frame.date)
        self.variables: dict[str, Any] = {
            "venue": frame.venue.rules,
            "letterhead": self.letterhead,
            "date": frame.date,
            "number": frame.number,
            "draft": frame.draft,
            "earlier": frame.earlier,
            "corrects": frame.corrects,
            "contacts": frame.contacts or frame.venue.rules.contacts,
            "for_print": for_print,
            "OPEN": OPEN,
            "say": self.say,
            "title": self.title,
            "paragraph": self.paragraph,
            "remarks": self.remarks,
            "money": self.money,
            "image": self.wording.folders.embedded,
            "term_text": lambda term: term_text(term, self.formatter),
        }

    def body(self) -> str:
        with template_faults(self.frame.venue.templates):
            return self.wording.environment.get_template(self.layout).render(self.variables)

    def say(self, name: str, /, **more: object) -> Markup:
        return self.wording.say(name, self.variables | more)

    def title(self) -> Markup:
        if self.frame.own_text and self.frame.own_text.title:
            return markdown.inline(self.frame.own_text.title, "text.title")
        return self.say(self.title_phrase)

    def paragraph(self, name: str) -> Markup:
        """The event's own text of that name, or else the venue's; nothing if that is empty."""
        if own := getattr(self.frame.own_text, name, None):
            return markdown.paragraphs(own, f"text.{name}")
        text = self.say(name)
        return text and Markup("<p>{}</p>").format(text)

    def remarks(self) -> Markup:
        return Markup("").join(markdown.paragraphs(text, "remarks") for text in self.frame.remarks)

    def money(self, amount: Decimal | None, currency: str) -> str:
        return self.formatter.money(amount, currency)
