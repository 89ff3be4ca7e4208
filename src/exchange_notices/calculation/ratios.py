"""What each kind of action does to the share price. docs/calculation.md explains the bases."""

from dataclasses import dataclass
from functools import singledispatch

from exchange_notices.calculation.formula import ONE, Expression, Symbol
from exchange_notices.calculation.symbols import Symbols
from exchange_notices.events.actions import (
    Action,
    BonusIssue,
    Distribution,
    Merger,
    Offering,
    OrdinaryDividend,
    SharesReceived,
    Split,
)
from exchange_notices.reading.model import OPEN

DOWN, UP = -1, 1


@dataclass(frozen=True)
class Effect:
    """`after` is the theoretical price that the action leaves, and `ratio` is `after / before`.

    An action with no `ratio` does not adjust regular contracts, and one with no `before` has a
    ratio that does not depend on the price. Gross return contracts subtract the `dividends`, and
    use the ratio as well unless `only_dividends`. `direction` is where prices go, if the kind
    alone settles that.
    """

    after: Expression
    ratio: Expression | None = None
    before: Expression | None = None
    direction: int | None = None
    dividends: tuple[Symbol, ...] = ()
    only_dividends: bool = False
    issue_price: Symbol | None = None


@singledispatch
def effect_of(action: Action, price: Symbol, symbols: Symbols) -> Effect:
    """A cash offer or a ticker change leaves prices as they are."""
    return Effect(after=price)


@effect_of.register
def _distribution(action: Distribution, price: Symbol, symbols: Symbols) -> Effect:
    # Published by Nasdaq for a special dividend; fitted at Eurex for a repayment.
    is_dividend = action.kind == "special_dividend"
    fields = {"special_dividend" if is_dividend else "repayment": "amount"}
    if action.ordinary or action.ordinary is OPEN:
        fields = {"ordinary_dividend": "ordinary", **fields}
    *ordinary, amount = symbols.cash(action, **fields)
    before = price - ordinary[0] if ordinary else price
    after = before - amount
    dividends = (*ordinary, amount) if is_dividend else tuple(ordinary)
    return Effect(after, after / before, before, DOWN, dividends, only_dividends=is_dividend)


@effect_of.register
def _ordinary_dividend(action: OrdinaryDividend, price: Symbol, symbols: Symbols) -> Effect:
    # Derived.
    [amount] = symbols.cash(action, ordinary_dividend="amount")
    after = price - amount
    ratio = after / price if action.fully_adjusted else None
    return Effect(after, ratio, price, DOWN, (amount,), only_dividends=True)


@effect_of.register
def _split(action: Split, price: Symbol, symbols: Symbols) -> Effect:
    # Published by Nasdaq.
    before = symbols.term("shares_before", "shares_before")
    ratio = before / symbols.term("shares_after", "shares_after")
    return Effect(price * ratio, ratio, direction=DOWN if action.kind == "split" else UP)


@effect_of.register
def _bonus_issue(action: BonusIssue, price: Symbol, symbols: Symbols) -> Effect:
    # Fitted.
    old = symbols.term("held_shares", "old_shares")
    ratio = old / (old + symbols.term("bonus_shares", "new_shares"))
    return Effect(price * ratio, ratio, direction=DOWN)


@effect_of.register
def _offering(action: Offering, price: Symbol, symbols: Symbols) -> Effect:
    # Published: Nasdaq prints the ratio, and LSE the theoretical price.
    old, new = symbols.term("old_shares", "old_shares"), symbols.term("new_shares", "new_shares")
    issue = symbols.term("issue_price", "issue_price")
    if action.missed_dividend or action.missed_dividend is OPEN:
        missed = symbols.term("missed_dividend", "missed_dividend")
        issue = symbols.defined("effective_issue_price", issue + missed)
    total = symbols.defined("total_shares", old + new) if "total_shares" in symbols.names else None
    ratio = old / (total or old + new) * (ONE - issue / price) + issue / price
    after = (old * price + new * issue) / (old + new)
    return Effect(after, ratio, price, DOWN, issue_price=issue)


@effect_of.register
def _spin_off(action: SharesReceived, price: Symbol, symbols: Symbols) -> Effect:
    after: Expression
    if action.method == "ratio":  # fitted
        received = symbols.term("spun_off_shares", "per_share")
        after = price - received * symbols.term("spun_off_price", "price")
    elif action.method == "ex_price":  # derived
        after = symbols.term("ex_price", "ex_price")
    else:  # the basket method, published by Nasdaq, or no method yet
        return Effect(after=price)
    return Effect(after, after / price, price, DOWN)


@effect_of.register
def _merger(action: Merger, price: Symbol, symbols: Symbols) -> Effect:
    # Published by Eurex.
    shares: Expression = symbols.term("exchange_ratio", "exchange_ratio")
    if action.cash or action.cash is OPEN:
        cash = symbols.term("merger_cash", "cash")
        shares = shares + cash / symbols.term("acquirer_price", "acquirer_price")
    return Effect(price / shares, ONE / shares)
