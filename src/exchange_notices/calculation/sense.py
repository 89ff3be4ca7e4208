"""Terms and combinations of actions that make no sense, whatever the figures."""

from collections.abc import Iterator
from datetime import date

from exchange_notices.calculation.steps import whole_multiple
from exchange_notices.calculation.symbols import major_currency
from exchange_notices.events.actions import (
    Action,
    Distribution,
    EarlyExpiry,
    Merger,
    OrdinaryDividend,
    SharesReceived,
    Split,
    TickerChange,
)
from exchange_notices.events.event import GROSS_RETURN, Event, Product
from exchange_notices.faults import Fault
from exchange_notices.venues.venue import Venue, in_force


def senseless(
    event: Event, venue: Venue, products: tuple[Product, ...], day: date
) -> Iterator[Fault]:
    for index, action in enumerate(event.actions):
        for check in (_split_direction, _conversion, _spin_off_method, _no_change, _combination):
            for name, message in check(action, index, event):
                yield Fault(f"{name}: {message}", key=f"actions.{index}.{name}")
    yield from _split_method(event)
    yield from _gross_return(event, venue, products, day)
    yield from _products_without_a_rule(venue, products)
    if event.stage == "new_series" and not event.series:
        message = "stage: a new_series notice is the list of series; add 'series' with its file"
        yield Fault(message, key="stage")
    if (block := event.block_trade) and (
        (block.previous_minimum and not block.minimum)
        or (block.previous_deferral_threshold and not block.deferral_threshold)
    ):
        yield Fault("block_trade: a previous value needs the new one; add it", key="block_trade")


Found = Iterator[tuple[str, str]]


def _split_direction(action: Action, _index: int, _event: Event) -> Found:
    if not (isinstance(action, Split) and action.shares_before and action.shares_after):
        return
    change = f"{action.shares_before:f} shares become {action.shares_after:f}"
    if action.shares_after == action.shares_before:
        yield "shares_after", f"{change}, which changes nothing; check both numbers"
    elif (action.shares_after > action.shares_before) != (action.kind == "split"):
        way, other = ("raises", "reverse_split") if action.kind == "split" else ("lowers", "split")
        yield (
            "shares_after",
            f"{change}, but a {action.kind} {way} the share count; "
            f"swap shares_before and shares_after, or use 'kind: {other}'",
        )


def _conversion(action: Action, _index: int, event: Event) -> Found:
    if not (isinstance(action, Distribution | OrdinaryDividend) and action.fx):
        return
    paid_in, wanted = map(major_currency, (action.currency or event.currency, event.currency))
    if paid_in == wanted:
        yield "fx", "no rate is needed; remove it, or add the 'currency' that the cash is paid in"
    elif {action.fx.base, action.fx.quote} != {paid_in, wanted}:
        yield "fx", f"'{action.fx}' does not convert {paid_in} to {wanted}; give {wanted}/{paid_in}"


def _spin_off_method(action: Action, _index: int, event: Event) -> Found:
    if not isinstance(action, SharesReceived):
        return
    for name, method in (("price", "ratio"), ("ex_price", "ex_price")):
        if getattr(action, name) and action.method not in (None, method):
            yield name, f"only 'method: {method}' uses it; choose that method, or remove it"
    if action.method == "ex_price" and event.suspended is False:
        yield "method", "the ex-price method needs a day without trading; remove 'suspended: false'"


def _no_change(action: Action, _index: int, event: Event) -> Found:
    if not isinstance(action, TickerChange):
        return
    if action.new_ticker == event.company.ticker:
        yield "new_ticker", "it is the same as the company's ticker, which should be the old one"
    if action.new_isin and action.new_isin == event.company.isin:
        yield "new_isin", "it is the same as the company's isin, which should be the old one"


def _combination(action: Action, index: int, event: Event) -> Found:
    earlier = event.actions[:index]
    if not earlier:
        return
    if action in earlier:
        yield "kind", "this repeats an action above, which would be applied twice; remove one"
    elif any(isinstance(other, EarlyExpiry) for other in (*earlier, action)):
        yield "kind", "a cash offer ends the contracts and stands alone; use one file for each"
    elif isinstance(action, TickerChange):
        if any(isinstance(other, TickerChange) for other in earlier):
            yield "kind", "there is a ticker change above; put ticker and ISIN in that one"
    elif any(isinstance(other, Merger) for other in earlier):
        yield "kind", "the share is gone after the merger; put this action before it"
    elif _has(earlier, "ex_price"):
        yield "kind", "the price on the ex-date holds every action; put the ex-price spin-off last"
    elif _has(earlier, "basket") and not _has((action,), "basket"):
        yield "kind", "the share is part of a basket by then; put this action before the spin-off"
    elif _states_ordinary(action) and any(map(_states_ordinary, earlier)):
        yield "kind", "the ordinary dividend is given above too, and would count twice; keep one"


def _has(actions: tuple[Action, ...], method: str) -> bool:
    return any(isinstance(action, SharesReceived) and action.method == method for action in actions)


def _states_ordinary(action: Action) -> bool:
    if isinstance(action, Distribution):
        return action.ordinary not in (None, 0)
    return isinstance(action, OrdinaryDividend)


def _split_method(event: Event) -> Iterator[Fault]:
    if event.adjust != "contracts":
        return
    splits = [a for a in event.actions if isinstance(a, Split) and a.kind == "split"]
    if not splits or any(
        s.shares_before and s.shares_after and not whole_multiple(s) for s in splits
    ):
        yield Fault(
            "adjust: only a split into a whole number of shares can multiply the number of "
            "contracts; use 'adjust: size'",
            key="adjust",
        )


def _gross_return(
    event: Event, venue: Venue, products: tuple[Product, ...], day: date
) -> Iterator[Fault]:
    if not set(products) & set(GROSS_RETURN):
        return
    day = event.ex_date or day
    if not (venue.gross_return and in_force([venue.gross_return], day)):
        yield Fault(
            f"products: {venue.name} has no rule for gross return contracts on {day}; "
            "remove them, or add 'gross_return' to the venue's venue.yaml",
            key="products",
        )


def _products_without_a_rule(venue: Venue, products: tuple[Product, ...]) -> Iterator[Fault]:
    for product, key in (("lepos", "lepos"), ("dividend_futures", "dividend_future_size")):
        if product in products and not getattr(venue.series, key):
            yield Fault(
                f"products: {venue.name} has no rule for {product}; "
                f"remove them, or add '{key}' under 'series' in the venue's venue.yaml",
                key="products",
            )
