"""One notice: the facts put through a venue's wording and layout."""

from dataclasses import dataclass
from functools import cached_property

from exchange_notices.calculation.adjustment import Adjustment
from exchange_notices.calculation.figures import figures_of
from exchange_notices.events.terms import values_of
from exchange_notices.files import json_bytes
from exchange_notices.rendering.action_composer import ActionComposer
from exchange_notices.rendering.composer import Composer, Frame
from exchange_notices.rendering.history import Earlier
from exchange_notices.rendering.page import html_page, pdf_page
from exchange_notices.rendering.series_files import series_files
from exchange_notices.venues.loading import LoadedVenue


@dataclass(frozen=True)
class Notice:
    adjustment: Adjustment
    venue: LoadedVenue
    number: str | None
    earlier: Earlier | None
    draft: bool

    def _composer(self, *, for_print: bool) -> Composer:
        event = self.adjustment.event
        frame = Frame(
            venue=self.venue,
            date=self.adjustment.date,
            number=self.number,
            draft=self.draft,
            earlier=self.earlier,
            corrects=event.corrects,
            contacts=event.contacts,
            own_text=event.text,
            remarks=event.remarks,
        )
        return ActionComposer(frame, self.adjustment, for_print=for_print)

    @cached_property
    def _screen(self) -> Composer:
        return self._composer(for_print=False)

    @property
    def title(self) -> str:
        return self._screen.title().striptags()

    @cached_property
    def html(self) -> str:
        return html_page(self._screen)

    @cached_property
    def json(self) -> bytes:
        event = self.adjustment.event
        about = {
            "number": self.number,
            "date": self.adjustment.date.isoformat(),
            "draft": self.draft,
            "title": self.title,
            "venue": self.venue.name,
            "stage": event.stage,
            "company": event.company.name,
            "ticker": event.company.ticker,
            "currency": event.currency,
            "ex_date": event.ex_date.isoformat() if event.ex_date else None,
        }
        return json_bytes(about | figures_of(self.adjustment))

    def pdf(self) -> bytes:
        return pdf_page(self._composer(for_print=True), self.json, self._key_with)

    def _key_with(self, letter: str) -> str:
        """Where the event has a letter that cannot be printed."""
        event = self.adjustment.event
        keys = (key for key, _, value in values_of(event) if letter in str(value))
        return next(keys, "series" if event.series else "")

    def files(self, formats: tuple[str, ...] = ("html", "pdf")) -> dict[str, bytes]:
        """Contents by file suffix. A series list comes with either format."""
        contents = {kind: self.pdf() if kind == "pdf" else self.html.encode() for kind in formats}
        return contents | series_files(self.adjustment, draft=self.draft)
