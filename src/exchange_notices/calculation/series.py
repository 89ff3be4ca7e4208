"""Each listed series' new name or version, price and size."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import cache, lru_cache

from exchange_notices.calculation.methods import Method
from exchange_notices.calculation.rounding import Roundings
from exchange_notices.events.actions import TickerChange
from exchange_notices.events.event import GROSS_RETURN, Event, Product, baskets_of
from exchange_notices.events.series import Series, SeriesList
from exchange_notices.faults import quoted, refusal
from exchange_notices.reading.numbers import read_number, trimmed
from exchange_notices.venues.venue import Venue

# A forward's or future's name ends in its month letter, perhaps C for cash settled, and the mark.
_FUTURE_MARK = re.compile(r"[0-9][A-X]C?([A-Z])$")
_OPTION_MARK = re.compile(r"[0-9]([A-Z])$")
_STRIKE_AT_END = re.compile(r"(?<![0-9.,])[0-9]{1,9}(?:[.,][0-9]{1,6})?$")


@dataclass(frozen=True, slots=True)
class AdjustedSeries:
    """A new figure is None while it is open. `price` is the old one, at the venue's decimals."""

    old: Series
    price: Decimal | None
    new_price: Decimal | None
    new_size: Decimal | None
    new_name: str | None
    version: int | None
    new_version: int | None
    was_adjusted: bool


def adjust_series(
    listed: SeriesList,
    event: Event,
    venue: Venue,
    regular: Method,
    gross_return: Method | None,
    roundings: Roundings,
) -> Iterator[AdjustedSeries]:
    def method_of(product: Product) -> Method:
        return gross_return if gross_return and product in GROSS_RETURN else regular

    @cache
    def prices(product: Product, old: Decimal | None) -> tuple[Decimal | None, Decimal | None]:
        if old is None:
            return None, None
        rounding = roundings.strike if product == "options" else roundings.future_price
        old = trimmed(old, rounding.decimals)
        return old, method_of(product).price.apply(old, rounding)

    @cache
    def size(product: Product, old: Decimal) -> Decimal | None:
        rounding = roundings.option_size if product == "options" else roundings.future_size
        return method_of(product).size.apply(old, rounding)

    is_basket = bool(baskets_of(event))
    rename = _with_new_ticker(event)
    for series in listed.series:
        price, new_price = prices(series.product, series.price)
        # A price reduction alone leaves the contract standard, and so unmarked.
        is_marked = is_basket or method_of(series.product).factor is not None
        name: str | None = series.name
        version = new_version = None
        if venue.series.marks:
            stem, mark = split_mark(series, venue)
            was_adjusted = bool(mark)
            if is_marked and not series.new_name:
                stem_now = _with_strike(stem, series, new_price, venue)
                name = stem_now and stem_now + _next_mark(series, mark, is_basket, venue, listed)
        else:
            version = series.version or 0
            new_version, was_adjusted = version + is_marked, series.version is not None
        if regular.price.undecided:
            name = new_version = None
        new_name = series.new_name or (name and rename(name))
        new_size = size(series.product, series.size)
        yield AdjustedSeries(
            series, price, new_price, new_size, new_name, version, new_version, was_adjusted
        )


def _with_new_ticker(event: Event) -> Callable[[str], str]:
    new = next((a.new_ticker for a in event.actions if isinstance(a, TickerChange)), None)
    if not new:
        return lambda name: name
    # A digit before the ticker marks a gross return series.
    old = re.compile(f"(?i)^([0-9]?){re.escape(event.company.ticker.replace(' ', ''))}")
    return lambda name: old.sub(lambda found: found[1] + new.replace(" ", ""), name)


def split_mark(series: Series, venue: Venue) -> tuple[str, str]:
    """The name without the mark of an earlier adjustment, and that mark."""
    mark = series.mark
    if mark is None:
        found = (_OPTION_MARK if series.product == "options" else _FUTURE_MARK).search(series.name)
        known = (*venue.series.marks, venue.series.basket_mark)
        mark = found[1] if found and found[1] in known else ""
    return series.name.removesuffix(mark), mark


def _next_mark(series: Series, mark: str, is_basket: bool, venue: Venue, listed: SeriesList) -> str:
    marks, basket = venue.series.marks, venue.series.basket_mark
    if is_basket and basket and mark != basket:
        return basket
    if not mark:
        return marks[0]
    if mark in marks[:-1]:
        return marks[marks.index(mark) + 1]
    raise refusal(
        f"no mark is known to follow {quoted(mark)} in {quoted(series.name)}; "
        "give its name in a 'new name' column",
        listed.file,
        series.line,
    )


def strike_in(name: str) -> Decimal | None:
    """The number that a name without its mark ends in."""
    found = _STRIKE_AT_END.search(name)
    return _number(found[0]) if found else None


@lru_cache(maxsize=4096)
def _number(digits: str) -> Decimal:
    return read_number(digits.replace(",", "."), allow_zero=True)


def _with_strike(stem: str, series: Series, new_price: Decimal | None, venue: Venue) -> str | None:
    if not (venue.series.strike_in_name and series.product == "options"):
        return stem
    if strike_in(stem) != series.price:
        return stem
    if new_price is None:
        return None
    whole = trimmed(new_price)
    return _STRIKE_AT_END.sub(f"{whole if whole == int(whole) else new_price:f}", stem)
