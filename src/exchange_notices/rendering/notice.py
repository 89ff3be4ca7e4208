"""One notice: the facts put through a venue's wording and layout."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any

from markupsafe import Markup

from exchange_notices.calculation.adjustment import Adjustment
from exchange_notices.calculation.figures import figures_of
from exchange_notices.calculation.formula import Symbol
from exchange_notices.calculation.notation import figure_text
from exchange_notices.calculation.steps import Step
from exchange_notices.events.terms import values_of
from exchange_notices.files import json_bytes
from exchange_notices.reading.model import OPEN
from exchange_notices.rendering import markdown
from exchange_notices.rendering.environment import template_faults
from exchange_notices.rendering.facts import facts_of
from exchange_notices.rendering.history import Earlier, term_text
from exchange_notices.rendering.series_files import series_files
from exchange_notices.rendering.series_table import series_table
from exchange_notices.rendering.typesetting import Typesetter
from exchange_notices.rendering.wording import wording_of
from exchange_notices.venues.loading import LoadedVenue

# Not a template: the site takes <style> and <main> out of issued pages, and relies on this form.
_PAGE = Markup("""\
<!DOCTYPE html>
<html lang="{language}">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<meta name="author" content="{author}">
<meta name="dcterms.created" content="{date}T00:00:00Z">
<style>{css}</style>
</head>
<body>
<main>
{body}
</main>
</body>
</html>
""")


def page_parts(html: str) -> tuple[Markup, Markup]:
    """The stylesheet and the body of a notice's HTML."""
    css = html.partition("<style>")[2].partition("</style>")[0]
    return Markup(css), Markup(html.partition("<main>")[2].rpartition("</main>")[0])


@dataclass(frozen=True)
class Notice:
    adjustment: Adjustment
    venue: LoadedVenue
    number: str | None
    earlier: Earlier | None
    draft: bool

    @cached_property
    def facts(self) -> dict[str, Any]:
        return facts_of(self.adjustment)

    @cached_property
    def _screen(self) -> "_Composer":
        return _Composer(self, for_print=False)

    @property
    def title(self) -> str:
        return self._screen.title().striptags()

    @cached_property
    def html(self) -> str:
        return self._screen.page()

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
        from exchange_notices.rendering.pdf import write_pdf

        css = wording_of(self.venue).stylesheet("base.css", "print.css", "style.css")
        page = _Composer(self, for_print=True).page()
        return write_pdf(page, css, self.json, self.adjustment.date, self._key_with)

    def _key_with(self, letter: str) -> str:
        """Where the event has a letter that cannot be printed."""
        event = self.adjustment.event
        keys = (key for key, _, value in values_of(event) if letter in str(value))
        return next(keys, "series" if event.series else "")

    def files(self, formats: tuple[str, ...] = ("html", "pdf")) -> dict[str, bytes]:
        """Contents by file suffix. A series list comes with either format."""
        contents = {kind: self.pdf() if kind == "pdf" else self.html.encode() for kind in formats}
        return contents | series_files(self.adjustment, draft=self.draft)


class _Composer:
    """The functions that wording and layouts call; docs/venues.md lists them."""

    def __init__(self, notice: Notice, *, for_print: bool) -> None:
        self.notice, self.for_print = notice, for_print
        self.event = notice.adjustment.event
        self.wording = wording_of(notice.venue)
        self.formatter = self.wording.formatter
        typesetter = Typesetter(notice.venue.rules.formats.times, for_print)
        self.variables: dict[str, Any] = notice.facts | {
            "number": notice.number,
            "draft": notice.draft,
            "earlier": notice.earlier,
            "for_print": for_print,
            "OPEN": OPEN,
            "say": self.say,
            "title": self.title,
            "paragraph": self.paragraph,
            "remarks": self.remarks,
            "of_action": self.of_action,
            "terms_of": self.terms_of,
            "money": self.money,
            "figure": self.figure,
            "symbol": typesetter.symbol,
            "equation": typesetter.equation,
            "one_line": typesetter.one_line,
            "image": self.wording.folders.embedded,
            "term_text": lambda term: term_text(term, self.formatter),
            "series_table": lambda: series_table(notice.adjustment, self.formatter.number),
        }

    def page(self) -> str:
        with template_faults(self.notice.venue.templates):
            body = self.wording.environment.get_template("layout.html").render(self.variables)
        css = (
            "" if self.for_print else self.wording.stylesheet("base.css", "screen.css", "style.css")
        )
        return str(
            _PAGE.format(
                language=self.say("language"),
                title=self.say("document_title").striptags(),
                author=self.variables["letterhead"].name,
                date=self.notice.adjustment.date,
                css=Markup(css),
                body=Markup(re.sub(r">\s*\n\s*<", ">\n<", body)),
            )
        )

    def say(self, name: str, /, **more: object) -> Markup:
        return self.wording.say(name, self.variables | more)

    def title(self) -> Markup:
        if self.event.text and self.event.text.title:
            return markdown.inline(self.event.text.title, "text.title")
        return self.say("title")

    def paragraph(self, name: str) -> Markup:
        """The event's own text of that name, or else the venue's; nothing if that is empty."""
        if own := getattr(self.event.text, name, None):
            return markdown.paragraphs(own, f"text.{name}")
        text = self.say(name)
        return text and Markup("<p>{}</p>").format(text)

    def remarks(self) -> Markup:
        return Markup("").join(markdown.paragraphs(text, "remarks") for text in self.event.remarks)

    def of_action(self, step: Step, name: str) -> Markup:
        """A phrase of the action's kind, or else of its family."""
        action = step.action
        own = f"actions.{action.kind}.{name}"
        currency = getattr(action, "currency", None) or self.event.currency
        phrase = own if own in self.wording else f"actions.{action.family}.{name}"
        return self.say(phrase, step=step, action=action, currency=currency)

    def terms_of(self, step: Step) -> Iterator[tuple[Markup, Markup]]:
        """The action's rows for a table of terms, without those that have nothing to say."""
        for row in self.wording.under(f"actions.{step.action.family}.terms."):
            if value := self.of_action(step, f"terms.{row}.value"):
                yield self.of_action(step, f"terms.{row}.label"), value

    def money(self, amount: Decimal | None, currency: str | None = None) -> str:
        return self.formatter.money(amount, currency or self.event.currency)

    def figure(self, symbol: Symbol) -> str:
        bare = self.notice.venue.rules.factor.bare_when_whole
        return self.formatter.number(figure_text(symbol, bare_when_whole=bare))
