"""What the editor shows beside the form, renewed at each keystroke."""

from dataclasses import dataclass, field

from flask import render_template

import exchange_notices as api
from exchange_notices.desk.form_values import Values
from exchange_notices.desk.messages import in_plain_words
from exchange_notices.desk.rulebook import section_hint


@dataclass
class Preview:
    """`issued` is the number of the notice in `html`, if that is no draft. `notes` and `quotes`
    stand beside the fields whose keys they have."""

    faults: list[dict[str, object]]
    html: str | None = None
    issued: str | None = None
    working: str | None = None
    release: str | None = None
    asks_section: bool = False
    notes: dict[str, str] = field(default_factory=dict)
    quotes: dict[str, list[str]] = field(default_factory=dict)


def preview_of(timeline: api.Timeline, values: Values) -> Preview:
    preview = Preview(in_plain_words(timeline.faults, values))
    if timeline.open_topics:
        preview.asks_section, preview.notes["rules"] = True, section_hint(timeline)
    if timeline.is_unchanged:
        last = timeline.notices[-1]
        preview.html, preview.issued = last.read("notice.html").decode(), last.number
    if not (draft := timeline.draft):
        return preview
    try:
        preview.html = preview.html or draft.html
    except api.NoticeError as error:
        preview.faults = in_plain_words(error.faults, values)
    preview.working = render_template("working.html", working=draft.working)
    if draft.notes:
        preview.notes["series"] = " ".join(draft.notes)
    if release := draft.press_release:
        preview.release = render_template("release.html", release=release)
        preview.quotes = {
            quote.key: [text[: quote.start], text[quote.start : quote.end], text[quote.end :]]
            for quote in release.quotes
            if (text := quote.sentence)
        }
    return preview
