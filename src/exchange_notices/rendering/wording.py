"""A venue's sentences: `wording.yaml` from each of its folders, merged key by key."""

import re
from collections.abc import Iterator
from functools import cache, lru_cache, reduce
from pathlib import Path
from typing import Any

from jinja2 import Template
from markupsafe import Markup

from exchange_notices.events.actions import KINDS
from exchange_notices.faults import Fault, NoticeError, quoted, raise_errors, refusal, suggestion
from exchange_notices.reading.document import Document, merged
from exchange_notices.reading.yaml_nodes import Tree
from exchange_notices.rendering.environment import Folders, broken, environment
from exchange_notices.rendering.formats import Formatter, capital, listing, unbroken
from exchange_notices.venues.loading import LoadedVenue
from exchange_notices.venues.templates import BUILT_IN

_OF_ANY_KIND = ("cause", "description", "conditions", "effect")


class Wording:
    def __init__(self, venue: LoadedVenue) -> None:
        self.folders = Folders(venue.templates, venue.folders)
        self.environment = environment(self.folders)
        paths = [path for folder in venue.folders for path in _wording_files(venue, folder)]
        self._documents = [Document.read(path) for path in paths]
        trees: list[Tree] = [document.tree for document in reversed(self._documents)]
        self._phrases = _flattened(reduce(merged, trees))
        # Kept, like the phrases, for as long as no template file changes.
        self.stylesheet = cache(self.folders.stylesheet)
        self._compiled: dict[str, Template] = {}
        self._refuse_unused_names(paths)
        self.formatter = Formatter(venue.rules.formats, self._phrases["open"])
        self.environment.filters.update(
            {name: getattr(self.formatter, name) for name in ("date", "time", "number", "text")},
            listing=listing,
            capital=capital,
            unbroken=unbroken,
        )

    def __contains__(self, name: str) -> bool:
        return name in self._phrases

    def under(self, prefix: str) -> list[str]:
        """The names one level below a dotted prefix, in the order written."""
        below = (n.removeprefix(prefix) for n in self._phrases if n.startswith(prefix))
        return list(dict.fromkeys(name.partition(".")[0] for name in below))

    def say(self, name: str, variables: dict[str, Any]) -> Markup:
        if name not in self._phrases:
            raise ValueError(f"the wording has no phrase {quoted(name)}")
        text = self._phrases[name]
        if "{" in text:
            try:
                if name not in self._compiled:
                    self.folders.inline[f"phrase {name}"] = text
                    self._compiled[name] = self.environment.get_template(f"phrase {name}")
                text = self._compiled[name].render(variables)
            except NoticeError:
                raise
            except Exception as error:
                document = next(d for d in self._documents if d.find(name)[0])
                raise refusal(broken(error), document.file, document.find(name)[1]) from None
        # A name such as "Big Inc." brings its own full stop to the end of a sentence.
        return Markup(re.sub(r"(?<=\w)\.\.$", ".", re.sub("[ \n]+", " ", text).strip()))

    def _refuse_unused_names(self, paths: list[Path]) -> None:
        """A mistyped name would leave the built-in sentence in the notice without a word."""
        documents = dict(zip(paths, self._documents, strict=True))
        own = [documents.pop(path) for path in paths if not path.is_relative_to(BUILT_IN)]
        known = {name for document in documents.values() for name in _flattened(document.tree)}
        known |= {f"actions.{kind}.{name}" for kind in KINDS for name in _OF_ANY_KIND}
        users = [*self._phrases.values(), *map(self.folders.text, ("layout.html", "parts.html"))]
        said = set(re.findall(r"""(?:say|paragraph)\(['"]([\w.]+)""", "".join(users)))
        raise_errors(
            document.locate(
                Fault(f"no phrase is called {quoted(name)}; {_nearest(name, known)}", key=name)
            )
            for document in own
            for name in _flattened(document.tree)
            if name not in known | said and ".terms." not in name
        )


def _wording_files(venue: LoadedVenue, folder: str) -> Iterator[Path]:
    """A workspace's `wording.yaml` comes before the built-in one, or its files by subject."""
    yield from venue.templates.find_all([folder], "wording.yaml")
    yield from sorted((BUILT_IN / folder / "wording").glob("*.yaml"))


def _nearest(name: str, known: set[str]) -> str:
    hint = suggestion(name, sorted(known))
    return hint if hint.startswith("did") else "the built-in wording.yaml has the names"


def _flattened(tree: Tree, prefix: str = "") -> dict[str, str]:
    if isinstance(tree, str):
        return {prefix[:-1]: tree}
    branches = tree.items() if isinstance(tree, dict) else enumerate(tree)
    return {
        name: text
        for key, branch in branches
        for name, text in _flattened(branch, f"{prefix}{key}.").items()
    }


wording_of = lru_cache(maxsize=32)(Wording)
