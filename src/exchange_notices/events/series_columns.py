"""The headings and product names under which series lists are exported."""

import re

from exchange_notices.events.event import PRODUCTS, Product
from exchange_notices.faults import Fault, quoted, raise_errors, suggestion
from exchange_notices.reading.tables import Cell

REQUIRED = ("name", "product", "size")

# Where a list has two headings of one column, one before the bar wins over one after it.
_SPELLINGS = {
    "name": "series, series name, series id, series code, old series, old name, old series name"
    " | name, symbol, instrument, instrument name, contract, contract name",
    "product": "product type, instrument type, contract type, derivative type"
    " | product, type, kind, call put, put call, c p",
    "expiry": "expiry, expiry date, expiration, expiration date, expiry month, exp date"
    " | maturity, maturity date, contract month, last trading day",
    "strike": "strike, strike price, exercise price, old strike, old strike price, "
    "old exercise price | ",
    "price": "future price, futures price, forward price, strike or price, strike/price, old price"
    " | price, settlement price",
    "size": "contract size, old size, old contract size, shares per contract"
    " | size, lot size, multiplier, trading unit",
    "isin": "old isin, current isin, series isin | isin, isin code",
    "new_isin": "new isin, isin new, new isin code | ",
    "version": "version, version number, old version | ",
    "mark": "mark, series mark | ",
    "new_name": "new name, new series, new series name | ",
    "currency": "currency, ccy | ",
}


def _plain(heading: str) -> str:
    heading = re.sub(r"\(\s*(?!new|old)[^)]*\)", "", heading[:100].lower())
    # "Strike/price" heads a mixed column, and is not "strike price".
    return re.sub("[^a-z0-9]", "", re.sub(r"strike\s*/\s*price", "strikeorprice", heading))


_HEADINGS = {
    _plain(spelling): (column, rank)
    for column, spellings in _SPELLINGS.items()
    for rank, group in enumerate(spellings.split("|"))
    for spelling in group.split(",")
    if spelling.strip()
}
_PRODUCT_NAMES: dict[str, Product] = {
    **{_plain(name): name for name in PRODUCTS},
    **{_plain(name[:-1]): name for name in PRODUCTS},
    **dict.fromkeys(("call", "put", "calls", "puts", "c", "p", "o", "opt"), "options"),
    **dict.fromkeys(("calloption", "putoption", "stockoption", "equityoption"), "options"),
    **dict.fromkeys(("fut", "stockfuture", "singlestockfuture"), "futures"),
    **dict.fromkeys(("fwd", "stockforward"), "forwards"),
}


def header_score(cells: list[Cell]) -> int:
    """How many columns a row names; 0 if it names too few to be a header."""
    found = {_HEADINGS[name][0] for cell in cells if (name := _plain(str(cell))) in _HEADINGS}
    return len(found) if len(found) > 1 else 0


def columns_of(header: list[Cell], file: str, line: int) -> dict[str, int]:
    """Where each known column stands. Others are passed over."""
    candidates: dict[str, list[tuple[int, int]]] = {}
    for index, cell in enumerate(header):
        if known := _HEADINGS.get(_plain(str(cell))):
            candidates.setdefault(known[0], []).append((known[1], index))
    faults = [
        Fault(f"the column '{column}' is missing; add it, or give it that heading", file, line)
        for column in REQUIRED
        if column not in candidates
    ]
    for column, found in candidates.items():
        found.sort()
        if len(found) > 1 and found[0][0] == found[1][0]:
            first, second = (quoted(header[index]) for _, index in found[:2])
            message = f"both {first} and {second} could be the {column}; rename or remove one"
            faults.append(Fault(message, file, line))
    raise_errors(faults)
    return {column: found[0][1] for column, found in candidates.items()}


def read_product(text: str) -> Product:
    if product := _PRODUCT_NAMES.get(_plain(text)):
        return product
    known = ["call", "put", *(name[:-1].replace("_", " ") for name in PRODUCTS)]
    raise ValueError(f"{quoted(text)} is not a product; {suggestion(text.lower(), known)}")
