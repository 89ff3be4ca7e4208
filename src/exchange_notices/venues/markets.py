"""Calendars from `exchange_calendars`, which is slow to load and so is cached as plain days."""

from dataclasses import replace
from datetime import date, timedelta
from functools import cache
from importlib.metadata import version

from exchange_notices import clock
from exchange_notices.cache import read_cached, write_cached
from exchange_notices.events.event import Event
from exchange_notices.faults import refusal
from exchange_notices.venues.calendar import Calendar
from exchange_notices.venues.venue import Venue

# A month before 2008, so that the first trading day of that year has one before it.
FIRST_DAY = date(2007, 12, 1)
YEARS_AHEAD = 5


def calendar_for(event: Event, venue: Venue) -> Calendar:
    rules = venue.calendar
    market = event.market or rules.by_currency.get(event.currency.lower()) or rules.market
    if market is None:
        raise refusal(
            f"{venue.name} has no trading calendar for {event.currency}; check the currency, "
            "or add 'market' with the code of the share's home market, such as XSTO",
            key="currency",
        )
    closed = frozenset(rules.closed.get(market.lower(), ()))
    return replace(market_calendar(market, clock.now().year + YEARS_AHEAD), also_closed=closed)


@cache
def market_calendar(market: str, last_year: int) -> Calendar:
    name = f"calendars/{market}-{FIRST_DAY}-{last_year}-{version('exchange_calendars')}"
    if (days := read_cached(name)) is None:
        days = _trading_days(market, date(last_year, 12, 31)).encode()
        write_cached(name, days)
    return Calendar(market, FIRST_DAY, days.decode())


def _trading_days(market: str, last: date) -> str:
    import exchange_calendars

    try:
        calendar = exchange_calendars.get_calendar(market, start=str(FIRST_DAY), end=str(last))
    except (exchange_calendars.errors.InvalidCalendarName, ValueError):
        raise refusal(
            f"market: there is no calendar from 2008 to {last.year} for '{market}'; "
            "use a code such as XSTO, XCSE, XOSL, XHEL, XLON or XEUR",
            key="market",
        ) from None
    sessions = set(calendar.sessions.date)
    span = range((last - FIRST_DAY).days + 1)
    return "".join("01"[FIRST_DAY + timedelta(offset) in sessions] for offset in span)
