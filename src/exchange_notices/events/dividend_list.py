"""The ordinary dividends of one ex-date, which one notice takes off gross return contracts."""

from typing import Annotated, Literal

from pydantic import Field

from exchange_notices.events.actions import InCurrency
from exchange_notices.events.event import FORMAT, Contact, Corrects, FormatVersion, VenueName
from exchange_notices.reading.fields import (
    Currency,
    DayFact,
    DayTerm,
    Markdown,
    Market,
    MoneyTerm,
    Text,
    TextFact,
    choice,
)
from exchange_notices.reading.model import OPEN, Model

# What `notices new` and the site call this kind of event.
DIVIDEND_LIST = "dividend_list"
MOST_DIVIDENDS = 100

ListStage = Literal["new_series", "cancelled"]


class Dividend(InCurrency):
    """One share's dividend. A share with contracts in two currencies has one for each."""

    company: Text = Field(title="Company")
    ticker: Text = Field(title="Ticker", description="Part two with a comma: TELN, TEL.")
    currency: Currency = Field(title="Currency", description="Of the contracts, such as SEK.")
    amount: MoneyTerm = Field(OPEN, title="Dividend per share")
    market: Market | None = Field(
        None, title="Home market", description="Its MIC, if the currency does not tell."
    )

    @property
    def tickers(self) -> tuple[str, ...]:
        return tuple(filter(None, map(str.strip, self.ticker.split(","))))


class ListParagraphs(Model):
    """Markdown that replaces the generated paragraph of the same name."""

    title: Markdown | None = None
    introduction: Markdown | None = None
    effect: Markdown | None = None
    closing: Markdown | None = None


class DividendList(Model):
    """The ordinary dividends of one ex-date, and the notice of the series that they adjust."""

    venue: VenueName = Field(title="Venue")
    stage: Annotated[ListStage, choice(ListStage, {"canceled": "cancelled"})] = Field(title="Stage")
    ex_date: DayTerm = Field(OPEN, title="Ex-date")
    series: TextFact | None = Field(
        None, title="Series file", description="CSV or Excel, relative to the event file."
    )
    dividends: tuple[Dividend, ...] = Field(
        title="Dividends",
        description="One for each share, or the name of a CSV or Excel file that lists them.",
        min_length=1,
        max_length=MOST_DIVIDENDS,
    )
    number: TextFact | None = Field(
        None, title="Notice number", description="Leave out for the next free one."
    )
    date: DayFact | None = Field(
        None, title="Notice date", description="Leave out for the day of publishing."
    )
    corrects: Corrects | None = Field(None, title="Correction")
    remarks: tuple[Markdown, ...] = Field(
        (), title="Remarks", description="Extra paragraphs, in Markdown."
    )
    text: ListParagraphs | None = Field(
        None, title="Own wording", description="Markdown that replaces a generated paragraph."
    )
    contacts: tuple[Contact, ...] = Field(
        (), title="Contacts", description="Leave out for the venue's contacts.", max_length=12
    )
    id: Text | None = Field(
        None,
        title="Identity in the archive",
        description="Leave out unless the file was renamed after publishing.",
    )
    format: FormatVersion = Field(FORMAT, title="File format version")
