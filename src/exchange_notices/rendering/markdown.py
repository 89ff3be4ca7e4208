"""Free text. Raw HTML is printed as text, and links may only lead to the web or to mail."""

import re
from collections.abc import Iterator
from functools import cache
from typing import TYPE_CHECKING

from markupsafe import Markup

from exchange_notices.faults import quoted, refusal

if TYPE_CHECKING:
    from markdown_it import MarkdownIt
    from markdown_it.token import Token


@cache
def _parser() -> "MarkdownIt":
    from markdown_it import MarkdownIt

    class Restricted(MarkdownIt):
        def validateLink(self, url: str) -> bool:
            return url.lower().startswith(("https://", "http://", "mailto:"))

    # Indented text is not code, and "[1]: note" is not a link definition that vanishes.
    return Restricted("commonmark", {"html": False}).disable(["code", "reference", "image"])


def paragraphs(text: str, key: str) -> Markup:
    _refuse_images(text, key)
    parser = _parser()
    tokens = list(_with_numbers_as_typed(parser.parse(text)))
    for token in tokens:
        if token.type.startswith("heading_"):
            token.tag = "h2"  # whatever its level, it stands under the notice's title
    return Markup(parser.renderer.render(tokens, parser.options, {}))


def inline(text: str, key: str) -> Markup:
    _refuse_images(text, key)
    return Markup(_parser().renderInline(" ".join(text.split())))


def _refuse_images(text: str, key: str) -> None:
    if image := re.search(r"(?<!\\)!\[[^\]]{0,200}\]\(([^)]{0,200})", text):
        message = f"{key}: the image {quoted(image[1])} cannot be shown in free text; remove it"
        raise refusal(message, key=key)


def _with_numbers_as_typed(tokens: "list[Token]") -> "Iterator[Token]":
    """`23. May` starts a paragraph. Only items numbered 1, 2, ... make a list."""
    from markdown_it.token import Token

    dropped: set[int] = set()
    for start, token in enumerate(tokens):
        if token.type == "ordered_list_open":
            end = next(n for n in range(start + 1, len(tokens)) if tokens[n].level == token.level)
            edges = [n for n in range(start, end) if tokens[n].level == token.level + 1]
            numbers = [tokens[n].info for n in edges if tokens[n].type == "list_item_open"]
            if len(numbers) < 2 or numbers != [str(n + 1) for n in range(len(numbers))]:
                dropped.update((start, end, *edges))
    number = ""
    for index, token in enumerate(tokens):
        if index in dropped and token.type == "list_item_open":
            number += f"{token.info}{token.markup} "
        elif number and token.type == "inline":
            token.children = [Token("text", "", 0, content=number), *(token.children or [])]
            number = ""
        elif number and token.type in ("list_item_close", "fence", "hr"):
            yield Token("html_block", "", 0, content=f"<p>{number.strip()}</p>\n")
            number = ""
        if index not in dropped:
            token.hidden = token.hidden and not dropped
            yield token
