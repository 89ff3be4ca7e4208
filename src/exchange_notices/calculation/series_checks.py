"""Rows of a series list that are doubtful or cannot be right."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from string import ascii_uppercase

from exchange_notices.calculation.adjustment import Adjustment
from exchange_notices.calculation.fair_value import early_expiry_of, share_price_of
from exchange_notices.calculation.series import AdjustedSeries
from exchange_notices.calculation.series_names import naming_at, new_root_of, split_mark, strike_in
from exchange_notices.events.event import SETTLED
from exchange_notices.events.series import Series, row_faults
from exchange_notices.events.series_names import Name, readings, root_of
from exchange_notices.events.series_rows import OPTIONS
from exchange_notices.faults import Fault

Doubts = Iterator[tuple[Series, str]]
_LEPO_STRIKE = Decimal("0.01")


def check_series(adjustment: Adjustment, file: str) -> Iterator[Fault]:
    """Each kind of fault once, at the first row that has it."""
    for one in adjustment.series:
        if _falls_to_zero(one):
            message = "this series' price or size would not stay above zero; check it and the terms"
            yield Fault(message, file, one.old.line, "series")
            break
    yield from _lepos_have_a_cum_price(adjustment)
    for rule in (
        _names,
        _columns_against_names,
        _strikes_in_names,
        _earlier_adjustments,
        _isins_and_expiries,
        _lepos_and_equalisation,
        _stated_fair_values,
    ):
        yield from row_faults(rule(adjustment), file, warning=True)


def _falls_to_zero(one: AdjustedSeries) -> bool:
    figures = (one.new_size, one.new_price if one.price else None)
    return any(new is not None and new <= 0 for new in figures)


def _lepos_have_a_cum_price(adjustment: Adjustment) -> Iterator[Fault]:
    """A split's factor needs no price, so nothing else asks for one."""
    is_asked = adjustment.event.cum_price or "cum_price" in adjustment.open_terms
    lepos = (one for one in adjustment.series if one.old.product == "lepos")
    if not is_asked and adjustment.regular.size.new and any(lepos):
        yield Fault(
            "cum_price: the new size of a low exercise price option depends on it; add it",
            key="cum_price",
            warning=adjustment.event.stage not in SETTLED,
        )


def _names(adjustment: Adjustment) -> Doubts:
    event, seen = adjustment.event, set()
    stem = root_of(event.company.ticker)[:3] if adjustment.venue.series.marks else ""
    new_root = root_of(new_root_of(event, adjustment.basket) or "")
    for one in adjustment.series:
        old = one.old
        if stem not in old.name and stem not in root_of(old.name):
            yield old, f"does not look like a series of {event.company.ticker}; check the list"
        renamed = one.new_name != old.name and new_root in root_of(one.new_name or new_root)
        if new_root and not (renamed or old.new_name):
            yield old, "does not start with the old ticker, so it keeps its name; add a 'new name'"
        if one.new_name and (one.new_name, one.new_version) in seen:
            yield old, "gets the same new name as another; give one a 'new name'"
        seen.add((one.new_name, one.new_version))


def _columns_against_names(adjustment: Adjustment) -> Doubts:
    if not (naming := naming_at(adjustment.venue)):
        return
    root = root_of(adjustment.event.company.ticker)
    for one in adjustment.series:
        if found := readings(one.old.name, root, naming.marks):
            for said, column in _contradictions(one.old, found[0]):
                yield one.old, f"is by its name {said}, but its {column} differs; check both"


def _contradictions(series: Series, name: Name) -> Iterator[tuple[str, str]]:
    """What the name says, and the column that says otherwise."""
    if name.right:
        if series.product != "options" or series.right not in (None, name.right):
            yield f"a {name.right}", "product"
    elif series.product in OPTIONS or (
        # The names of gross return series are not known to tell forwards from futures.
        series.product in ("forwards", "futures") and series.product != name.product
    ):
        yield f"a {name.product[:-1]}", "product"
    if series.mark not in (None, name.mark):
        yield f"marked {name.mark}" if name.mark else "unmarked", "mark"
    if expiry := series.expiry:
        is_other_day = isinstance(expiry, date) and name.day not in (None, expiry.day)
        if is_other_day or (expiry.year % 10, expiry.month) != (name.year, name.month):
            yield f"due in {name.due}", "expiry"


def _strikes_in_names(adjustment: Adjustment) -> Doubts:
    rules = adjustment.venue.series
    for one in adjustment.series if rules.strike_in_name else ():
        old = one.old
        if old.product != "options":
            continue
        if strike_in(split_mark(old, rules)[0]) not in (None, old.price):
            yield old, "ends in a number other than its strike; check both"
        if old.new_name and strike_in(old.new_name.rstrip(ascii_uppercase)) not in (
            None,
            one.new_price,
        ):
            yield old, "has a 'new name' that does not end in its new strike; check it"


def _earlier_adjustments(adjustment: Adjustment) -> Doubts:
    column = "mark" if adjustment.venue.series.marks else "version"
    words = f"has an odd size but no {column}; if it has one, put it in a '{column}' column"
    # Where names show the mark, an unmarked one itself says that the size is standard.
    names_tell = naming_at(adjustment.venue) is not None
    has_round_size = {one.old.product for one in adjustment.series if one.old.size % 10 == 0}
    for one in adjustment.series:
        is_odd = one.old.size % 10 and one.old.size != adjustment.venue.contract_size
        if is_odd and not one.was_adjusted and (names_tell or one.old.product in has_round_size):
            yield one.old, words


def _isins_and_expiries(adjustment: Adjustment) -> Doubts:
    last_day = adjustment.schedule.cum_date
    for one in adjustment.series:
        old = one.old
        # A series that an ordinary dividend leaves alone keeps its ISIN.
        is_new = one.new_name != old.name or one.new_version != one.version
        if adjustment.event.stage == "new_series" and is_new and not old.new_isin:
            yield old, "has no new ISIN; add it in a 'new isin' column if it gets one"
        if old.new_isin and old.new_isin == old.isin:
            yield old, "has its old ISIN as the new one; check it"
        if last_day and isinstance(old.expiry, date) and old.expiry <= last_day:
            yield old, "expires before the ex-date; check it, or take it off the list"


def _lepos_and_equalisation(adjustment: Adjustment) -> Doubts:
    options = [one for one in adjustment.series if one.old.product in OPTIONS]
    has_prices = any(one.equalises and one.old.settlement_price is not None for one in options)
    for old in (one.old for one in options):
        if adjustment.venue.series.lepos and old.product == "options" and old.price == _LEPO_STRIKE:
            yield old, "has the strike of a low exercise price option; if it is one, write 'lepo'"
        if has_prices and old.settlement_price is None:
            yield old, "has no settlement price, and so no equalisation payment; add it"


def _stated_fair_values(adjustment: Adjustment) -> Doubts:
    action = early_expiry_of(adjustment.event)
    price = action and share_price_of(action)
    values = [(one.old, one.fair_value) for one in adjustment.series if one.fair_value]
    has_stated = any(value.stated is not None for _, value in values)
    for old, value in values if has_stated else ():
        if value.value is None and not value.is_modelled:
            yield old, "has no fair value, though others have; add it, or add 'valuation'"
        if value.stated is None or value.computed is None or not price:
            continue
        gap = abs(value.stated - value.computed)
        if gap > price / 1000 and (gap > value.computed / 20 or gap > price / 100):
            yield (
                old,
                f"has the fair value {value.stated:f} in the list, but {value.computed:f} by the "
                "model; the list's is used, so check it and the valuation",
            )
