"""What search.js reads. These are scripts, because a page that is opened from disk may not fetch.

The home page loads only the list of notices. Each notice's series are in a file of their own,
which never changes, and a directory tells by their first letters which files are worth loading.
"""

import json
import re
from collections.abc import Iterable
from typing import Any

from exchange_notices.archive.record import Record
from exchange_notices.events.terms import Term
from exchange_notices.site.catalogue import GENERATOR, Entry

DIRECTORY = "search/directory.js"
_MOST_NAME_BEGINNINGS = 24
_MOST_ISIN_BEGINNINGS = 48
_SERIES_COLUMNS = ("name", "new_name", "isin", "new_isin")
_NAMING_TERM = re.compile(r"(company|actions\.\w+)\.(\w*(isin|ticker|name)|called|acquirer|bidder)")


def _script(statement: str, *values: object) -> bytes:
    written = (json.dumps(value, separators=(",", ":")) for value in values)
    return f"// {GENERATOR}\n{statement.format(*written)}\n".encode()


def further_words(record: Record, terms: dict[str, Term]) -> str:
    """ISINs, other tickers and other companies that the notice is about."""
    named = (term for key, term in terms.items() if _NAMING_TERM.fullmatch(key))
    words = [value for term in named if term.kind != "open" for value in term.values]
    words += (
        word for share in record.several_shares for word in (share["company"], share["ticker"])
    )
    return "|".join(dict.fromkeys(w for w in words if w not in (record.company, record.ticker)))


def index(entries: list[Entry], words: Iterable[str]) -> bytes:
    """A workspace's own search.js may rely on the order of the columns, so add only at the end."""
    rows = [
        (r.date, r.number, r.title, r.company, r.ticker, r.stage, r.kinds, r.ex_date,
         entry.standing, entry.address, further)
        for entry, further in zip(entries, words, strict=True)
        for r in (entry.record,)
    ]  # fmt: skip
    return _script("const NOTICES = {};", rows)


def series_address(record: Record) -> str:
    return f"search/{record.key}.js"


def series_file(record: Record, figures: dict[str, Any]) -> bytes:
    rows = [[row[column] or "" for column in _SERIES_COLUMNS] for row in figures.get("series", ())]
    return _script("seriesLoaded({}, {});", record.key, rows)


def beginnings(figures: dict[str, Any]) -> str:
    """Each name and ISIN of the notice's series begins with one of these."""

    def shortened(columns: tuple[str, ...], most: int) -> list[str]:
        codes = {_code(row[c]) for row in figures.get("series", ()) for c in columns if row[c]}
        length = 12
        while len(codes := {code[:length] for code in codes}) > most and length > 1:
            length -= 1
        return sorted(codes - {""})

    names = shortened(_SERIES_COLUMNS[:2], _MOST_NAME_BEGINNINGS)
    return " ".join(names + shortened(_SERIES_COLUMNS[2:], _MOST_ISIN_BEGINNINGS))


def _code(name: str) -> str:
    """As `code` in search.js."""
    return re.sub("[^0-9a-z.]", "", name.lower().replace(",", "."))


def directory(beginnings_by_key: dict[str, str]) -> bytes:
    return _script("directoryLoaded({});", beginnings_by_key)
