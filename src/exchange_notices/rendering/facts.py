"""What the wording and layouts need to know of an adjustment, so that they hold no arithmetic."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from exchange_notices.calculation.adjustment import Adjustment, Change
from exchange_notices.calculation.formula import Expression, Operation, Symbol
from exchange_notices.calculation.steps import Step
from exchange_notices.events.actions import CashOffer
from exchange_notices.events.event import GROSS_RETURN, SETTLED

_MOVES = {1: "up", -1: "down", 0: "same", None: None}
# A longer ladder than this is left to the series files.
LONGEST_LADDER = 240
_PAIRS_ACROSS = 3


@dataclass(frozen=True)
class Displayed:
    """A formula to print. `legend` has the symbols that it is the first to use."""

    symbol: Symbol
    step: Step | None
    number: int | None  # among several factors
    legend: list[Symbol]

    @property
    def uses_cum_price(self) -> bool:
        return any(symbol.key == "cum_price" for symbol in self.symbol.symbols())


def facts_of(adjustment: Adjustment) -> dict[str, Any]:
    event, regular, gross = adjustment.event, adjustment.regular, adjustment.gross_return
    symbols = adjustment.symbols
    return {
        "event": event,
        "adjustment": adjustment,
        "venue": adjustment.venue,
        "letterhead": adjustment.venue.letterhead_on(adjustment.date),
        "date": adjustment.date,
        "schedule": adjustment.schedule,
        "company": event.company.short_name or event.company.name,
        "contacts": event.contacts or adjustment.venue.contacts,
        "stage": event.stage,
        "done": event.stage in SETTLED,
        "adjusts": adjustment.changes_contracts,
        "recalculates": adjustment.recalculates,
        "baskets": adjustment.baskets,
        "cash_offer": isinstance(event.actions[0], CashOffer),
        "regular": regular,
        "gross_return": gross if gross and gross.adjusts else None,
        "two_methods": bool(gross) and any(step.effect.dividends for step in adjustment.steps),
        "gross_products": [p for p in adjustment.products if p in GROSS_RETURN],
        "has_options": "options" in adjustment.products,
        "has_futures": adjustment.products != ("options",),
        "cum_price": next((symbol for symbol in symbols if symbol.key == "cum_price"), None),
        "symbols": symbols,
        "formulas": list(_formulas(adjustment)),
        "indicative": bool(regular.factor and adjustment.is_indicative(regular.factor)),
        "price_move": _MOVES[adjustment.direction],
        "size_move": _MOVES[_size_direction(adjustment)],
        "ladders": list(_ladders(adjustment)),
    }


def _size_direction(adjustment: Adjustment) -> int | None:
    size = adjustment.sizes[0]
    if size.new is not None:
        return (size.new > size.old) - (size.new < size.old)
    if adjustment.multiplier is None:
        return None
    if adjustment.multiplier > 1:
        others = {s.effect.direction for s in adjustment.steps if s.factor and s.multiplier == 1}
        direction = others.pop() if len(others) == 1 else None
    else:
        direction = adjustment.direction
    return None if direction is None else -direction


def _formulas(adjustment: Adjustment) -> Iterator[Displayed]:
    """Each factor, followed by what it is the first to rest on."""
    factors = [step.factor for step in adjustment.steps if step.factor]
    results: list[tuple[Step | None, Symbol]] = [
        (step, symbol)
        for step in adjustment.steps
        for symbol in (step.factor, *(step.effect.dividends if adjustment.gross_return else ()))
        if symbol
    ]
    if isinstance(adjustment.regular.factor, Symbol):
        results.append((None, adjustment.regular.factor))
    shown: set[Symbol] = set()
    explained: set[Symbol] = set()
    for step, result in results:
        for symbol in reversed(list(result.symbols())):
            # The share count after an offering explains itself, and stands in the conditions.
            if symbol.definition and symbol not in shown and symbol.key != "total_shares":
                shown.add(symbol)
                legend = [
                    s for s in dict.fromkeys(_named_in(symbol.definition)) if s not in explained
                ]
                explained.update((symbol, *legend))
                number = factors.index(symbol) + 1 if symbol in factors and factors[1:] else None
                priced = (later for later in adjustment.steps[::-1] if later.price is symbol)
                owner = next(priced) if symbol.key == "step_price" else step
                yield Displayed(symbol, owner, number, legend)


def _named_in(expression: Expression) -> Iterator[Symbol]:
    if isinstance(expression, Operation):
        yield from _named_in(expression.left)
        yield from _named_in(expression.right)
    elif isinstance(expression, Symbol):
        yield expression


def _ladders(adjustment: Adjustment) -> Iterator[tuple[str, list[list[Change | None]]]]:
    """Each list of known old and new figures, in rows that are read down and then across."""
    lists = {
        "strikes": adjustment.strikes,
        "future_prices": adjustment.future_prices,
        "gross_return_prices": adjustment.gross_return_prices,
    }
    if adjustment.event.series or adjustment.sizes[1:] or adjustment.future_sizes:
        name = "option_sizes" if adjustment.future_sizes else "sizes"
        lists = {name: adjustment.sizes, "future_sizes": adjustment.future_sizes, **lists}
    for name, changes in lists.items():
        method = adjustment.gross_return if name.startswith("gross") else adjustment.regular
        too_long = adjustment.event.series and len(changes) > LONGEST_LADDER
        if not (changes and method and method.adjusts) or changes[0].new is None or too_long:
            continue
        ladder: list[Change | None] = [*sorted(set(changes), key=lambda change: change.old)]
        across = _PAIRS_ACROSS if len(ladder) > 6 else 1
        down = -(-len(ladder) // across)
        ladder += [None] * (down * across - len(ladder))
        yield name, [ladder[row::down] for row in range(down)]
