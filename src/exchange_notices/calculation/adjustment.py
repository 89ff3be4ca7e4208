"""Every figure of one notice."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property

from exchange_notices.calculation.basket import Basket, basket_of
from exchange_notices.calculation.formula import Expression, Symbol
from exchange_notices.calculation.methods import (
    Method,
    Rule,
    gross_return_method,
    position_multiplier,
    price_direction,
    regular_method,
)
from exchange_notices.calculation.rounding import Rounding, Roundings, roundings_for
from exchange_notices.calculation.schedule import Schedule, schedule_of
from exchange_notices.calculation.sections import known_sections, open_topics, sections_for
from exchange_notices.calculation.sense import senseless
from exchange_notices.calculation.series import AdjustedSeries, adjust_series
from exchange_notices.calculation.steps import Step, steps_of
from exchange_notices.calculation.symbols import MARKET_PRICES
from exchange_notices.events.actions import (
    Delisting,
    EarlyExpiry,
    OrdinaryDividend,
    PartialTender,
    SharesReceived,
    TickerChange,
)
from exchange_notices.events.event import (
    CALLED_OFF,
    GROSS_RETURN,
    OPEN_CURRENCY,
    OWN_SIZES,
    PENDING,
    PRODUCTS,
    SETTLED,
    Event,
    Product,
    baskets_of,
)
from exchange_notices.events.series import SeriesList
from exchange_notices.events.terms import values_of
from exchange_notices.faults import Fault, NoticeError, raise_errors, refusal
from exchange_notices.reading.model import OPEN
from exchange_notices.venues.calendar import Calendar
from exchange_notices.venues.venue import Venue


@dataclass(frozen=True)
class Change:
    old: Decimal
    new: Decimal | None


@dataclass(frozen=True)
class Adjustment:
    event: Event
    venue: Venue
    date: date
    products: tuple[Product, ...]
    schedule: Schedule
    roundings: Roundings
    steps: list[Step]
    regular: Method
    gross_return: Method | None
    series: tuple[AdjustedSeries, ...]
    listed: SeriesList | None

    @property
    def regular_products(self) -> tuple[Product, ...]:
        return tuple(product for product in self.products if product not in GROSS_RETURN)

    @property
    def baskets(self) -> list[SharesReceived]:
        return baskets_of(self.event) if self.event.stage not in CALLED_OFF else []

    @cached_property
    def basket(self) -> Basket | None:
        return basket_of(self.event, self.venue)

    @property
    def recalculates(self) -> bool:
        return self.regular.adjusts or bool(self.gross_return and self.gross_return.adjusts)

    @property
    def changes_contracts(self) -> bool:
        """Whether anything happens to the contracts: a dividend or a tender may leave them alone."""
        only_by_factor = all(
            isinstance(action, OrdinaryDividend | PartialTender) for action in self.event.actions
        )
        return self.event.stage not in CALLED_OFF and (self.recalculates or not only_by_factor)

    @property
    def steps_by_action(self) -> list[Step | None]:
        """One for each action as written; None for one that is a part of another's step."""
        by_index = {step.index: step for step in self.steps}
        return [by_index.get(index) for index in range(len(self.event.actions))]

    @cached_property
    def multiplier(self) -> int | None:
        return position_multiplier(self.steps)

    @cached_property
    def direction(self) -> int | None:
        return price_direction(self.steps, self.regular, self.venue)

    @property
    def size_rounding(self) -> Rounding:
        has_options = "options" in self.products
        return self.roundings.option_size if has_options else self.roundings.future_size

    @cached_property
    def sizes(self) -> tuple[Change, ...]:
        """Of the regular contracts, or of the options alone if there are `future_sizes`."""
        usual = tuple(product for product in self.regular_products if product not in OWN_SIZES)
        products = ("options",) if self.future_sizes else usual or self.products
        return self._sizes(self.regular, products, self.size_rounding)

    @cached_property
    def future_sizes(self) -> tuple[Change, ...]:
        """Only where forwards and futures are rounded differently from the options."""
        if self.size_rounding == self.roundings.future_size:
            return ()
        return self._sizes(self.regular, ("forwards", "futures"), self.roundings.future_size)

    @cached_property
    def gross_return_sizes(self) -> tuple[Change, ...]:
        return self._sizes(self.gross_return, GROSS_RETURN, self.roundings.future_size)

    def _sizes(
        self, method: Method | None, of: tuple[Product, ...], rounding: Rounding
    ) -> tuple[Change, ...]:
        if method is None or not set(of) & set(self.products):
            return ()
        # The standard size leads: it is the one that the notice speaks of.
        counts = Counter(one.old.size for one in self.series if one.old.product in of)
        own = self.venue.series.dividend_future_size if of == ("dividend_futures",) else None
        standard = own or self.venue.contract_size
        listed = sorted(counts, key=lambda size: (size != standard, -counts[size]))
        olds = _joined(self.event.contract_sizes, listed) or [standard]
        return _changes(method.size, olds, rounding)

    @cached_property
    def strikes(self) -> tuple[Change, ...]:
        listed = (one.price for one in self.series if one.old.product == "options")
        olds = _joined(self.event.strikes, listed)
        return _changes(self.regular.price, olds, self.roundings.strike)

    @cached_property
    def future_prices(self) -> tuple[Change, ...]:
        """Empty if the only forwards and futures are gross return ones."""
        if self.gross_return and not {"forwards", "futures"} & set(self.products):
            return ()
        return _changes(self.regular.price, self.event.future_prices, self.roundings.future_price)

    @cached_property
    def gross_return_prices(self) -> tuple[Change, ...]:
        if not (method := self.gross_return):
            return ()
        return _changes(method.price, self.event.future_prices, self.roundings.future_price)

    @cached_property
    def symbols(self) -> list[Symbol]:
        """Every symbol that the factors and deductions rest on, in the order of working."""
        results = [method.price.new for method in (self.regular, self.gross_return) if method]
        found = (symbol for result in results if result for symbol in result.symbols())
        return [s for s in dict.fromkeys(found) if s.key not in ("old_price", "new_price")]

    @cached_property
    def open_terms(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(_open_terms(self.event, self.symbols)))

    @cached_property
    def sections(self) -> tuple[str, ...] | None:
        gross_return = self.gross_return is not None
        return sections_for(self.event, self.venue, self.date, self.steps, gross_return)

    @property
    def known_sections(self) -> tuple[str, ...]:
        """What the venue's table has, whatever the event's `rules` say."""
        gross_return = self.gross_return is not None
        return known_sections(self.event, self.venue, self.date, self.steps, gross_return)

    @property
    def open_topics(self) -> tuple[str, ...]:
        """What the venue's table has no section for, whatever the event's `rules` say."""
        gross_return = self.gross_return is not None
        return open_topics(self.event, self.venue, self.date, self.steps, gross_return)

    @property
    def cites_sections(self) -> bool:
        """Only a notice that announces an adjustment cannot go out without its sections."""
        return self.event.stage in (*PENDING, "final")

    @property
    def section_is_open(self) -> bool:
        return self.cites_sections and self.sections is None

    def is_indicative(self, expression: Expression) -> bool:
        return self.event.stage not in SETTLED and any(
            symbol.key in MARKET_PRICES for symbol in expression.symbols()
        )


def adjust(
    event: Event, venue: Venue, day: date, calendar: Calendar | None, listed: SeriesList | None
) -> Adjustment:
    """Work out a notice dated `day`. Raises what stops that; `checks` judges the result."""
    venue = venue.for_event(event, day)
    products = _products(event, venue, listed)
    faults = [*senseless(event, venue, products, day), *_unlisted_products(products, listed)]
    roundings = roundings_for(event, venue, day)
    has_regular = not set(products) <= set(GROSS_RETURN)
    try:
        schedule = schedule_of(event, calendar)
    except NoticeError as error:
        faults += error.faults
    try:
        steps = steps_of(event, venue, roundings.factor, regular=has_regular)
    except NoticeError as error:
        faults += error.faults
    raise_errors(faults)

    regular = regular_method(steps, venue, roundings.factor)
    _refuse_zero_factor(regular)
    gross_return = None
    if set(products) & set(GROSS_RETURN) and event.stage not in CALLED_OFF:
        gross_return = gross_return_method(steps, venue)
    series: tuple[AdjustedSeries, ...] = ()
    if listed and event.stage not in CALLED_OFF:
        series = tuple(adjust_series(listed, event, venue, regular, gross_return, roundings))
    return Adjustment(
        event,
        venue,
        day,
        products,
        schedule,
        roundings,
        steps,
        regular,
        gross_return,
        series,
        listed,
    )


def _products(event: Event, venue: Venue, listed: SeriesList | None) -> tuple[Product, ...]:
    in_list = {series.product for series in listed.series} if listed else set()
    stated = {*(event.products or in_list or venue.products), *in_list.intersection(OWN_SIZES)}
    return tuple(product for product in PRODUCTS if product in stated)


def _unlisted_products(products: tuple[Product, ...], listed: SeriesList | None) -> Iterator[Fault]:
    if listed:
        first_lines = {series.product: series.line for series in reversed(listed.series)}
        for product, line in first_lines.items():
            if product not in products:
                message = f"the list has {product}, which the event's 'products' lacks; mend one"
                yield Fault(message, listed.file, line, "series")


def _refuse_zero_factor(method: Method) -> None:
    for symbol in method.factor.symbols() if method.factor else ():
        if symbol.rounding and symbol.value == 0:
            message = "the adjustment factor rounds to zero; check the terms and their units"
            raise refusal(message, key="actions")


def _joined(stated: tuple[Decimal, ...], listed: Iterable[Decimal | None]) -> list[Decimal]:
    """What the event states, as it is, and then whatever else the series list has."""
    seen = set(stated)
    return [*stated, *(value for value in dict.fromkeys(listed) if value and value not in seen)]


def _changes(rule: Rule, olds: Iterable[Decimal], rounding: Rounding) -> tuple[Change, ...]:
    return tuple(Change(old, rule.apply(old, rounding)) for old in olds)


def _open_terms(event: Event, symbols: list[Symbol]) -> Iterator[str]:
    if event.stage in CALLED_OFF:
        return
    if event.currency == OPEN_CURRENCY:
        yield "currency"
    if not event.ex_date and not isinstance(event.actions[0], EarlyExpiry):
        yield "ex_date"
    yield from (symbol.term for symbol in symbols if symbol.term and symbol.value is None)
    for index, action in enumerate(event.actions):
        unused = (
            ("price", "ex_price")
            if isinstance(action, SharesReceived)
            else ("acquirer_price", "fx")
        )
        for key, shape, value in values_of(action, f"actions.{index}."):
            if value is OPEN and shape.name not in unused:
                yield key
        if isinstance(action, SharesReceived) and not action.method:
            yield f"actions.{index}.method"
        if isinstance(action, EarlyExpiry) and (valuation := action.valuation):
            if not valuation.rate:
                yield f"actions.{index}.valuation.rate"
            if valuation.price is None and isinstance(action, Delisting):
                yield f"actions.{index}.valuation.price"
        if isinstance(action, TickerChange) and action.new_ticker is action.new_isin is None:
            yield f"actions.{index}.new_ticker"
    if event.meeting and event.meeting.date is OPEN:
        yield "meeting.date"
