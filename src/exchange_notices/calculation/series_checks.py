"""Rows of a series list that are doubtful or cannot be right."""

import re
from collections.abc import Iterator
from datetime import date
from string import ascii_uppercase

from exchange_notices.calculation.adjustment import Adjustment
from exchange_notices.calculation.series import AdjustedSeries, split_mark, strike_in
from exchange_notices.events.actions import TickerChange
from exchange_notices.events.series import Series
from exchange_notices.faults import Fault, quoted


def check_series(adjustment: Adjustment, file: str) -> Iterator[Fault]:
    """Each kind of fault once, at the first row that has it."""
    for one in adjustment.series:
        if any(new is not None and new <= 0 for new in (one.new_price, one.new_size)):
            message = "this series' price or size would not stay above zero; check it and the terms"
            yield Fault(message, file, one.old.line, "series")
            break
    doubts: dict[str, list[Series]] = {}
    for rule in (_names, _strikes_in_names, _earlier_adjustments, _isins_and_expiries):
        for one, doubt in rule(adjustment):
            doubts.setdefault(doubt, []).append(one.old)
    for doubt, (first, *others) in doubts.items():
        more = f" (and {len(others)} more)" if others else ""
        yield Fault(f"{quoted(first.name)}{more} {doubt}", file, first.line, "series", warning=True)


Doubts = Iterator[tuple[AdjustedSeries, str]]


def _letters(text: str) -> str:
    return re.sub("[^A-Z0-9]", "", text.upper())


def _names(adjustment: Adjustment) -> Doubts:
    event, seen = adjustment.event, set()
    stem = _letters(event.company.ticker)[:3] if adjustment.venue.series.marks else ""
    renames = any(isinstance(a, TickerChange) and a.new_ticker for a in event.actions)
    for one in adjustment.series:
        if stem not in _letters(one.old.name):
            yield one, f"does not look like a series of {event.company.ticker}; check the list"
        if renames and one.new_name == one.old.name:
            yield one, "does not start with the old ticker, so it keeps its name; add a 'new name'"
        if one.new_name and (one.new_name, one.new_version) in seen:
            yield one, "gets the same new name as another; give one a 'new name'"
        seen.add((one.new_name, one.new_version))


def _strikes_in_names(adjustment: Adjustment) -> Doubts:
    for one in adjustment.series if adjustment.venue.series.strike_in_name else ():
        old = one.old
        if old.product != "options":
            continue
        if strike_in(split_mark(old, adjustment.venue)[0]) not in (None, old.price):
            yield one, "ends in a number other than its strike; check both"
        if old.new_name and strike_in(old.new_name.rstrip(ascii_uppercase)) not in (
            None,
            one.new_price,
        ):
            yield one, "has a 'new name' that does not end in its new strike; check it"


def _earlier_adjustments(adjustment: Adjustment) -> Doubts:
    column = "mark" if adjustment.venue.series.marks else "version"
    has_round_size = {one.old.product for one in adjustment.series if one.old.size % 10 == 0}
    for one in adjustment.series:
        if one.old.size % 10 and one.old.product in has_round_size and not one.was_adjusted:
            yield (
                one,
                f"has an odd size but no {column}; if it has one, put it in a '{column}' column",
            )


def _isins_and_expiries(adjustment: Adjustment) -> Doubts:
    last_day = adjustment.schedule.cum_date
    for one in adjustment.series:
        old = one.old
        if adjustment.event.stage == "new_series" and not old.new_isin:
            yield one, "has no new ISIN; add it in a 'new isin' column if it gets one"
        if old.new_isin and old.new_isin == old.isin:
            yield one, "has its old ISIN as the new one; check it"
        if last_day and isinstance(old.expiry, date) and old.expiry <= last_day:
            yield one, "expires before the ex-date; check it, or take it off the list"
