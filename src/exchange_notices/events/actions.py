"""The kinds of corporate action and their terms.

Each model has its formula in calculation/ratios.py and its words in templates/shared/wording.yaml.
"""

from contextlib import suppress
from typing import Annotated, Any, ClassVar, Literal, TypeAlias, get_args

from pydantic import BeforeValidator, Field, ValidationInfo, model_validator

from exchange_notices.faults import quoted
from exchange_notices.reading.codes import read_currency
from exchange_notices.reading.fields import (
    CountTerm,
    Currency,
    DayTerm,
    ExtraMoneyTerm,
    Flag,
    IsinTerm,
    MoneyTerm,
    NumberTerm,
    RateTerm,
    Text,
    TextTerm,
    choice,
)
from exchange_notices.reading.model import OPEN, Model, kinds_of
from exchange_notices.reading.text import one_line, read_choice

SpinOffMethod = Literal["ratio", "ex_price", "basket"]


class InCurrency(Model):
    """Tells the readers of its amounts, and of those inside it, which currency is stated."""

    @model_validator(mode="wrap")
    @classmethod
    def _state_currency(cls, given: Any, read: Any, info: ValidationInfo) -> Any:
        context = info.context if info.context is not None else {}
        outer = context.get("currency", "")
        if isinstance(given, dict) and isinstance(given.get("currency"), str):
            with suppress(ValueError):  # the field itself reports it
                context["currency"] = read_currency(one_line(given["currency"]))
        try:
            return read(given)
        finally:
            context["currency"] = outer


class Action(Model):
    # Kinds of one family share their wording, unless a kind has its own.
    family: ClassVar[str]

    kind: str
    called: Text | None = Field(
        None, title="Called", description="The company's own word for it, if it differs."
    )


Amount = Annotated[MoneyTerm, Field(title="Amount per share")]
PaidIn = Annotated[
    Currency | None,
    Field(title="Paid in", description="Only if it differs from the contracts' currency."),
]
Rate = Annotated[
    RateTerm | None,
    Field(title="Exchange rate", description="EUR/USD 1.0748 means that one EUR is 1.0748 USD."),
]


class Distribution(Action, InCurrency):
    """Cash outside the ordinary dividend."""

    family = "distribution"
    kind: Literal["special_dividend", "capital_repayment", "redemption"]
    amount: Amount = OPEN
    ordinary: ExtraMoneyTerm | None = Field(
        None,
        title="Ordinary dividend",
        description="Only if one has the same ex-date; TBD if its amount is not known.",
    )
    currency: PaidIn = None
    fx: Rate = None


class OrdinaryDividend(Action, InCurrency):
    """Changes only fully adjusted and gross return contracts."""

    family = "ordinary_dividend"
    kind: Literal["ordinary_dividend"]
    amount: Amount = OPEN
    fully_adjusted: Flag = Field(
        False, title="Fully adjusted", description="The contracts are adjusted for all dividends."
    )
    currency: PaidIn = None
    fx: Rate = None


class Split(Action):
    """A number of shares becomes another number."""

    family = "split"
    kind: Literal["split", "reverse_split"]
    shares_before: CountTerm = Field(OPEN, title="Shares before", description="This many shares...")
    shares_after: CountTerm = Field(OPEN, title="Shares after", description="...become this many.")


OldShares = Annotated[
    CountTerm, Field(title="Existing shares", description="The total, or one side of the ratio.")
]
NewShares = Annotated[
    CountTerm, Field(title="New shares", description="Additional to the existing shares.")
]


class BonusIssue(Action):
    """New shares free of charge."""

    family = "bonus_issue"
    kind: Literal["bonus_issue"]
    old_shares: OldShares = OPEN
    new_shares: NewShares = OPEN


class Offering(Action):
    """New shares offered to the holders at a set price."""

    family = "offering"
    kind: Literal["rights_issue", "repair_issue", "subsequent_offering"]
    old_shares: OldShares = OPEN
    new_shares: NewShares = OPEN
    issue_price: MoneyTerm = Field(OPEN, title="Issue price")
    up_to: Flag = Field(False, title="Up to", description="The number of new shares is a maximum.")
    missed_dividend: ExtraMoneyTerm | None = Field(
        None, title="Missed dividend", description="A dividend that the new shares do not carry."
    )


class SpinOff(Action):
    """Shares of another company are handed to the holders."""

    family = "spin_off"
    kind: Literal["spin_off"]
    name: TextTerm = Field(OPEN, title="Company spun off")
    per_share: NumberTerm = Field(OPEN, title="Shares received per share")
    method: Annotated[SpinOffMethod | None, choice(SpinOffMethod, when_open="omit")] = Field(
        None, title="Method", description="ratio needs price; ex_price needs ex_price; or basket."
    )
    price: MoneyTerm | None = Field(
        None, title="Price of the share received", description="For the ratio method."
    )
    ex_price: MoneyTerm | None = Field(
        None, title="Share price on the ex-date", description="For the ex-price method."
    )


class Merger(Action):
    """The shares are exchanged for the acquirer's, with or without cash."""

    family = "merger"
    kind: Literal["merger"]
    acquirer: TextTerm = Field(OPEN, title="Acquirer")
    exchange_ratio: NumberTerm = Field(
        OPEN, title="Exchange ratio", description="The acquirer's shares for each share."
    )
    cash: ExtraMoneyTerm | None = Field(None, title="Cash per share")
    acquirer_price: MoneyTerm | None = Field(
        None, title="Acquirer's share price", description="Needed if there is cash."
    )


class CashOffer(Action):
    """The contracts expire early, at fair value. The inputs are printed as given."""

    family = "cash_offer"
    kind: Literal["cash_offer"]
    bidder: TextTerm = Field(OPEN, title="Bidder")
    price: MoneyTerm = Field(OPEN, title="Offer price")
    new_expiry: DayTerm = Field(OPEN, title="New expiry date")
    volatility: TextTerm | None = Field(None, title="Volatility", description="Such as 24.5%.")
    interest_rate: TextTerm | None = Field(None, title="Interest rate")
    dividends: TextTerm | None = Field(None, title="Expected dividends")


class TickerChange(Action):
    """The share gets a new ticker or ISIN."""

    family = "ticker_change"
    kind: Literal["ticker_change"]
    new_ticker: TextTerm | None = Field(None, title="New ticker")
    new_isin: IsinTerm | None = Field(None, title="New ISIN")


_AnyAction: TypeAlias = (
    Distribution
    | OrdinaryDividend
    | Split
    | BonusIssue
    | Offering
    | SpinOff
    | Merger
    | CashOffer
    | TickerChange
)
KINDS: dict[str, type[Action]] = {
    kind: model for model in get_args(_AnyAction) for kind in kinds_of(model)
}


def kind_label(kind: str) -> str:
    """A kind, stage or other choice in words. Three letters are an abbreviation, such as EGM."""
    words = kind.replace("spin_off", "spin-off").replace("_", " ")
    return words.upper() if len(words) == 3 else words.capitalize()


def _with_known_kind(given: object) -> object:
    if isinstance(given, str):
        raise ValueError(f"{quoted(given)} is not enough; start each action with '- kind: '")
    kind = given.get("kind") if isinstance(given, dict) else None
    if not (isinstance(given, dict) and isinstance(kind, str) and kind.strip()):
        raise ValueError(f"'kind' is missing; add it, as one of: {', '.join(KINDS)}")
    return given | {"kind": read_choice(one_line(kind), KINDS, {"spinoff": "spin_off"})}


AnyAction = Annotated[_AnyAction, Field(discriminator="kind"), BeforeValidator(_with_known_kind)]
