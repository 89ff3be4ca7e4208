"""The mistakes that a calculated notice can still hold. Each check is named for its rule."""

from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from statistics import median_low

from exchange_notices.calculation.adjustment import Adjustment
from exchange_notices.calculation.figures import factor_text
from exchange_notices.calculation.notation import number_text
from exchange_notices.calculation.series_checks import check_series
from exchange_notices.calculation.steps import worthless_rights
from exchange_notices.events.actions import Distribution, EarlyExpiry, OrdinaryDividend
from exchange_notices.events.event import CALLED_OFF, SETTLED
from exchange_notices.events.series import SeriesList
from exchange_notices.faults import Fault
from exchange_notices.reading.numbers import decimals_of, trimmed

Faults = Iterator[Fault]


def check(adjustment: Adjustment, listed: SeriesList | None) -> Faults:
    """Errors and warnings, with a key and as yet no line unless they concern the series list."""
    for rule in (
        _nothing_open_when_settled,
        _nothing_rounds_to_zero,
        _expectation_holds,
        section_is_known,
        _cash_is_plausible,
        _other_prices_are_near,
        _prices_belong_to_products,
        _ordinary_dividend_comes_first,
        _strikes_stay_apart,
        _strikes_are_near_the_price,
        _cum_price_has_venue_decimals,
        _size_changes,
        _dates_are_in_order,
    ):
        yield from rule(adjustment)
    yield from worthless_rights(adjustment.steps, adjustment.event)
    yield from not_before_recalculation(adjustment, warning=adjustment.event.date is None)
    if listed:
        yield from check_series(adjustment, listed.file)


def _warning(key: str, message: str) -> Fault:
    return Fault(message, key=key, warning=True)


def _nothing_open_when_settled(adjustment: Adjustment) -> Faults:
    stage = adjustment.event.stage
    for key in adjustment.open_terms if stage in SETTLED else ():
        yield Fault(
            f"{key.rpartition('.')[2]} is open, and nothing may be in a {stage} notice; "
            "fill it in, or use 'stage: confirmed'",
            key=key,
        )


def not_before_recalculation(adjustment: Adjustment, *, warning: bool) -> Faults:
    """A draft with no date of its own may be prepared early, but not published early."""
    due = adjustment.schedule.recalculation_date
    if adjustment.event.stage in SETTLED and due and adjustment.date < due:
        yield Fault(
            f"a {adjustment.event.stage} notice cannot be dated {adjustment.date}, before its "
            f"re-calculation on {due}; publish it on that day, or use 'stage: confirmed'",
            key="date" if adjustment.event.date else "stage",
            warning=warning,
        )


def _nothing_rounds_to_zero(adjustment: Adjustment) -> Faults:
    for key, changes in (
        ("contract_sizes", adjustment.sizes + adjustment.future_sizes),
        ("strikes", adjustment.strikes[: len(adjustment.event.strikes)]),
        ("future_prices", adjustment.future_prices + adjustment.gross_return_prices),
    ):
        for change in changes:
            if change.new is not None and change.new <= 0:
                yield Fault(
                    f"{key}: {change.old:f} would become {change.new:f}, and must stay above zero; "
                    "check the terms, or keep more decimals with 'rounding'",
                    key=key,
                )
                break


def _expectation_holds(adjustment: Adjustment) -> Faults:
    if not (expect := adjustment.event.expect) or adjustment.event.stage in CALLED_OFF:
        return
    size = adjustment.sizes[0].new
    for name, expected, found in (
        ("factor", expect.factor, factor_text(adjustment)),
        ("contract_size", expect.contract_size, None if size is None else f"{size:f}"),
    ):
        key = f"expect.{name}"
        if expected is not None and found is None:
            yield _warning(key, f"{key} cannot be checked while terms are open")
        elif expected is not None and found and Fraction(found) != Fraction(expected):
            yield Fault(
                f"{key} is {expected:f}, but the terms give {found}; find out which is wrong "
                "('notices calc' shows each step once 'expect' is taken out)",
                key=key,
            )


def section_is_known(adjustment: Adjustment, *, warning: bool = True) -> Faults:
    if adjustment.section_is_open:
        yield Fault(
            f"the rulebook section is open: {adjustment.venue.name} lists none for this on "
            f"{adjustment.date}; before publishing, add 'rules' with the section",
            key="rules",
            warning=warning,
        )


def _cash_is_plausible(adjustment: Adjustment) -> Faults:
    for step in adjustment.steps:
        price, left = step.price.value, step.effect.after.value
        is_cash = isinstance(step.action, Distribution | OrdinaryDividend)
        if is_cash and step.factor and price and left:
            share = 1 - left / price
            if not Fraction(1, 2000) <= share <= Fraction(1, 4):
                yield _warning(
                    f"actions.{step.index}.amount",
                    f"amount: the cash is {number_text(round(share * 100, 3))}% of the share "
                    "price; check the decimal point, and pence against pounds",
                )


def _other_prices_are_near(adjustment: Adjustment) -> Faults:
    for step in adjustment.steps:
        for name, least in (("ex_price", Fraction(1, 10)), ("issue_price", Fraction(1, 50))):
            other = step.symbol(name)
            if not (other and other.value and step.price.value) or step.is_worthless_right:
                continue
            if not least < other.value / step.price.value < 1:
                yield _warning(
                    other.term,
                    f"{name}: {number_text(other.value)} is unlikely for a share at "
                    f"{number_text(step.price.value)}; check both, and their units",
                )


def _prices_belong_to_products(adjustment: Adjustment) -> Faults:
    event, products = adjustment.event, adjustment.products
    if event.strikes and "options" not in products:
        yield _warning("strikes", "strikes: the products include no options; mend one or the other")
    if event.future_prices and products == ("options",):
        yield _warning("future_prices", "future_prices: the only products are options; mend one")


def _ordinary_dividend_comes_first(adjustment: Adjustment) -> Faults:
    after_cash = False
    for step in adjustment.steps:
        if after_cash and isinstance(step.action, OrdinaryDividend) and not step.factor:
            yield _warning(
                f"actions.{step.index}.kind",
                "this ordinary dividend comes after the extra payment and so does not enter its "
                "factor; if both have one ex-date, put the ordinary dividend first",
            )
        after_cash |= isinstance(step.action, Distribution)


def _strikes_stay_apart(adjustment: Adjustment) -> Faults:
    first: dict[Decimal, Decimal] = {}
    for change in adjustment.strikes:
        if change.new and (other := first.setdefault(change.new, change.old)) != change.old:
            yield _warning(
                "strikes" if adjustment.event.strikes else "series",
                f"the strikes {other:f} and {change.old:f} both become {change.new:f}; "
                "check them, or keep more decimals with 'rounding'",
            )
            return


def _strikes_are_near_the_price(adjustment: Adjustment) -> Faults:
    if (price := adjustment.event.cum_price) and adjustment.strikes:
        middle = median_low(change.old for change in adjustment.strikes)
        if not Fraction(1, 20) < Fraction(middle) / Fraction(price) < 20:
            yield _warning(
                "cum_price",
                f"cum_price: {price:f} is far from strikes such as {middle:f}; "
                "check the decimal marks, and pence against pounds",
            )


def _cum_price_has_venue_decimals(adjustment: Adjustment) -> Faults:
    price, most = adjustment.event.cum_price, adjustment.venue.cum_price.decimals
    if price and most is not None and decimals_of(trimmed(price)) > most:
        yield _warning(
            "cum_price",
            f"cum_price: {price:f} has more than the {most} decimals that "
            f"{adjustment.venue.name} uses; it is used as typed, so round it if it should be",
        )


def _size_changes(adjustment: Adjustment) -> Faults:
    size = adjustment.sizes[0]
    if adjustment.regular.size.new and size.new == size.old:
        yield _warning(
            "contract_sizes" if adjustment.event.contract_sizes else "actions",
            f"the contract size stays {size.old:f} after rounding; the notice says it is unchanged",
        )


def _dates_are_in_order(adjustment: Adjustment) -> Faults:
    event, day = adjustment.event, adjustment.date
    if event.announced and event.announced > day:
        yield _warning(
            "announced", f"announced: {event.announced} is after the notice's date; check it"
        )
    if (meeting := event.meeting) and meeting.approved and meeting.date and meeting.date > day:
        yield _warning(
            "meeting.approved", f"approved: the meeting is not until {meeting.date}; check both"
        )
    is_past = bool(meeting and meeting.date and meeting.date < day)
    if meeting and is_past and meeting.approved is False and adjustment.changes_contracts:
        yield _warning(
            "meeting.approved",
            f"approved: the meeting was on {meeting.date}; say that it approved, or if it did not, "
            "use 'stage: cancelled'",
        )
    offer = event.actions[0]
    if isinstance(offer, EarlyExpiry) and offer.new_expiry and offer.new_expiry < day:
        message = f"new_expiry: {offer.new_expiry} is before the notice's date; check it"
        yield _warning("actions.0.new_expiry", message)
    cum_date, stated = adjustment.schedule.cum_date, event.recalculation_date
    if stated and cum_date and event.ex_date and not cum_date <= stated <= event.ex_date:
        yield _warning(
            "recalculation_date",
            f"recalculation_date: {stated} is neither the ex-date nor the trading day before; "
            "check it",
        )
