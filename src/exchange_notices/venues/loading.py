"""A venue from its folders: the shared defaults, then what it extends, then its own keys."""

from dataclasses import dataclass
from functools import lru_cache, reduce

from exchange_notices.faults import Fault, quoted, refusal, suggestion
from exchange_notices.reading.document import Document, merged
from exchange_notices.reading.text import as_key
from exchange_notices.reading.validation import validate
from exchange_notices.reading.yaml_nodes import Tree
from exchange_notices.venues.templates import Templates
from exchange_notices.venues.venue import Venue

SHARED = "shared"


@dataclass(frozen=True, eq=False)
class LoadedVenue:
    """`folders` are searched in order for a template; `tree` is the rules as they were merged."""

    name: str
    rules: Venue
    tree: Tree
    templates: Templates
    folders: tuple[str, ...]


def venue_names(templates: Templates) -> list[str]:
    return [name for name in templates.venues() if name != SHARED]


@lru_cache(maxsize=32)
def load_venue(name: str, templates: Templates) -> LoadedVenue:
    known = {as_key(folder): folder for folder in venue_names(templates)}
    if name not in known:
        raise refusal(f"venue: {quoted(name)} is not known; {suggestion(name, known)}", key="venue")
    folders = [known[name]]
    documents = latest = _documents(templates, folders[0])
    while child := next((document for document in latest if "extends" in document.tree), None):
        parent = known.get(as_key(str(child.tree["extends"])))
        if parent is None or parent in folders:
            others = ", ".join(folder for folder in known.values() if folder not in folders)
            message = f"extends: {quoted(child.tree['extends'])} does not fit; use one of: {others}"
            raise refusal(message, child.file, child.find("extends")[1])
        folders.append(parent)
        latest = _documents(templates, parent)
        documents = documents + latest
    documents = documents + _documents(templates, SHARED)

    def locate(fault: Fault) -> Fault:
        return next((d for d in documents if d.find(fault.key)[0]), documents[0]).locate(fault)

    trees: list[Tree] = [document.tree for document in reversed(documents)]
    tree = reduce(merged, trees)
    return LoadedVenue(name, validate(Venue, tree, locate), tree, templates, (*folders, SHARED))


def _documents(templates: Templates, folder: str) -> list[Document]:
    return [Document.read(path) for path in templates.find_all([folder], "venue.yaml")]
