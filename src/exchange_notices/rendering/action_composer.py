"""The composer of a notice about a corporate action."""

from collections.abc import Iterator
from decimal import Decimal

from markupsafe import Markup

from exchange_notices.calculation.adjustment import Adjustment
from exchange_notices.calculation.formula import Symbol
from exchange_notices.calculation.notation import figure_text
from exchange_notices.calculation.steps import Step
from exchange_notices.rendering.composer import Composer, Frame
from exchange_notices.rendering.facts import facts_of
from exchange_notices.rendering.series_table import series_table
from exchange_notices.rendering.typesetting import Typesetter


class ActionComposer(Composer):
    def __init__(self, frame: Frame, adjustment: Adjustment, *, for_print: bool) -> None:
        super().__init__(frame, for_print=for_print)
        self.event = adjustment.event
        typesetter = Typesetter(frame.venue.rules.formats.times, for_print)
        self.variables |= facts_of(adjustment) | {
            "of_action": self.of_action,
            "terms_of": self.terms_of,
            "figure": self.figure,
            "symbol": typesetter.symbol,
            "equation": typesetter.equation,
            "one_line": typesetter.one_line,
            "series_table": lambda: series_table(adjustment, self.formatter.number),
        }

    def of_action(self, step: Step, name: str) -> Markup:
        """A phrase of the action's kind, or else of its family."""
        action = step.action
        own = f"actions.{action.kind}.{name}"
        currency = getattr(action, "currency", None) or self.event.currency
        phrase = own if own in self.wording else f"actions.{action.family}.{name}"
        return self.say(phrase, step=step, action=action, currency=currency)

    def terms_of(self, step: Step) -> Iterator[tuple[Markup, Markup]]:
        """The action's rows for a table of terms, without those that have nothing to say."""
        for row in self.wording.under(f"actions.{step.action.family}.terms."):
            if value := self.of_action(step, f"terms.{row}.value"):
                yield self.of_action(step, f"terms.{row}.label"), value

    def money(self, amount: Decimal | None, currency: str | None = None) -> str:
        return self.formatter.money(amount, currency or self.event.currency)

    def figure(self, symbol: Symbol) -> str:
        bare = self.frame.venue.rules.factor.bare_when_whole
        return self.formatter.number(figure_text(symbol, bare_when_whole=bare))
