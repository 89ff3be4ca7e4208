"""The actions in the order written, each applied to the price that the one before leaves."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction

from exchange_notices.calculation.formula import Expression, Symbol, inverse, product
from exchange_notices.calculation.notation import number_text
from exchange_notices.calculation.ratios import Effect, effect_of
from exchange_notices.calculation.rounding import Rounding
from exchange_notices.calculation.symbols import Symbols, subscripted
from exchange_notices.events.actions import Action, SharesReceived, Split
from exchange_notices.events.event import CALLED_OFF, SETTLED, Event
from exchange_notices.faults import Fault, refusal
from exchange_notices.venues.venue import Venue


@dataclass(frozen=True, eq=False)
class Step:
    """One action. `multiplier` is what it multiplies positions by, instead of changing the size;
    it is None while the split is open. `keeps_size` says that it is certain to do so."""

    index: int
    action: Action
    price: Symbol
    effect: Effect
    symbols: dict[str, Symbol]
    factor: Symbol | None = None
    multiplier: int | None = 1
    keeps_size: bool = False
    is_undecided: bool = False

    def symbol(self, key: str) -> Symbol | None:
        return self.symbols.get(key)

    @property
    def is_worthless_right(self) -> bool:
        issue = self.effect.issue_price
        return bool(issue and issue.value and self.price.value and issue.value >= self.price.value)


def steps_of(event: Event, venue: Venue, rounding: Rounding, *, regular: bool) -> list[Step]:
    """`regular` is false where all the contracts are gross return ones."""
    symbols = Symbols(event, venue)
    steps: list[Step] = []
    left: Expression = symbols.cum_price()
    for index, action in enumerate(event.actions):
        symbols.begin(index)
        price = left if isinstance(left, Symbol) else symbols.step_price(left)
        effect = effect_of(action, price, symbols)
        step = Step(index, action, price, effect, symbols.made)
        left = effect.after
        if event.stage in CALLED_OFF:
            steps.append(step)
            continue
        _refuse_cash_above_price(step, event.currency)
        step = replace(step, is_undecided=isinstance(action, SharesReceived) and not action.method)
        if effect.ratio and (regular or not effect.only_dividends):
            formula = effect.ratio
            if venue.factor.form == "inverse" and effect.before:
                left = left if isinstance(left, Symbol) else symbols.defined("theoretical", left)
                formula = effect.before / left
            elif venue.factor.form == "inverse":
                formula = inverse(formula)
            factor = Symbol(
                "factor",
                venue.factor.letter,
                definition=formula,
                rounding=rounding,
                # The formula would raise prices, or start from a price that is not known.
                withheld=step.is_worthless_right or any(s.is_undecided for s in steps),
            )
            multiplier = _multiplier(action, event, venue)
            keeps_size = multiplier > 1 if multiplier else event.adjust == "contracts"
            step = replace(step, factor=factor, multiplier=multiplier, keeps_size=keeps_size)
        steps.append(step)
    return _lettered(steps, venue)


def _lettered(steps: list[Step], venue: Venue) -> list[Step]:
    """Several factors are A, B, ... if each is rounded, and otherwise unrounded A_1, A_2, ..."""
    factors = [(step.index, step.factor) for step in steps if step.factor]
    if len(factors) < 2:
        return steps
    for count, (index, factor) in enumerate(factors):
        if venue.factor.several == "each_rounded":
            named = replace(factor, name=chr(65 + (ord(factor.name) - 65 + count) % 26))
        else:
            named = replace(factor, name=subscripted(factor.name, count + 1), rounding=None)
        steps[index] = replace(steps[index], factor=named)
    return steps


def combined(factors: list[Symbol], venue: Venue, rounding: Rounding) -> Expression | None:
    """What prices are adjusted by."""
    together = product(factors)
    if together is None or all(factor.rounding for factor in factors):
        return together
    return Symbol("factor", venue.factor.letter, definition=together, rounding=rounding)


def whole_multiple(action: Action) -> int | None:
    """How many shares each share becomes in a split, if that is known and whole."""
    if isinstance(action, Split) and action.shares_before and action.shares_after:
        multiple = Fraction(action.shares_after) / Fraction(action.shares_before)
        return multiple.numerator if multiple.denominator == 1 else None
    return None


def _multiplier(action: Action, event: Event, venue: Venue) -> int | None:
    if not isinstance(action, Split) or action.kind != "split":
        return 1
    if (event.adjust or venue.whole_split) == "size":
        return 1
    return (whole_multiple(action) or 1) if action.shares_before and action.shares_after else None


def _refuse_cash_above_price(step: Step, currency: str) -> None:
    """Raised at once, because every later step would divide by what is left."""
    price, effect = step.price.value, step.effect
    for left in (effect.before, effect.after):
        if price is not None and left and left.value is not None and left.value <= 0:
            name = "price" if isinstance(step.action, SharesReceived) else "amount"
            raise refusal(
                f"{name}: {currency} {number_text(price - left.value)} a share is paid out, which "
                f"is at or above the share price of {currency} {number_text(price)}; "
                "check both, and their units",
                key=f"actions.{step.index}.{name}",
            )


def worthless_rights(steps: list[Step], event: Event) -> Iterator[Fault]:
    for step in steps:
        issue, price = step.effect.issue_price, step.price.value
        if step.factor and step.is_worthless_right and issue and issue.value and price:
            yield Fault(
                f"issue_price: {number_text(issue.value)} is at or above the share price of "
                f"{number_text(price)}, so the right is worth nothing; check both, "
                "or use 'stage: no_adjustment'",
                key=f"actions.{step.index}.issue_price",
                warning=event.stage not in SETTLED,
            )
