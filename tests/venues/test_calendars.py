from datetime import date

import pytest

from exchange_notices import cache, clock
from exchange_notices.venues import markets
from tests.support import errors, figures, write


def cum_date(market, ex_date):
    return figures(stage="anticipated", market=market, ex_date=ex_date)["cum_date"]


@pytest.mark.parametrize(
    ("market", "ex_date", "day_before"),
    [
        ("XSTO", "2008-01-02", "2007-12-28"),  # New Year's Eve
        ("XSTO", "2010-06-28", "2010-06-24"),  # Midsummer Eve
        ("XSTO", "2018-06-07", "2018-06-05"),  # National Day
        ("XCSE", "2018-05-14", "2018-05-09"),  # Ascension Day and the day after
        ("XCSE", "2023-05-08", "2023-05-04"),  # Great Prayer Day
        ("XCSE", "2024-04-29", "2024-04-26"),  # which was then abolished
        ("XOSL", "2011-05-18", "2011-05-16"),  # Constitution Day
        ("XOSL", "2012-04-10", "2012-04-04"),  # Maundy Thursday to Easter Monday
        ("XHEL", "2017-12-07", "2017-12-05"),  # Independence Day
        ("XLON", "2022-09-20", "2022-09-16"),  # the state funeral
        ("XEUR", "2019-12-27", "2019-12-23"),  # Christmas Eve
    ],
)
def test_holidays_are_known_from_2008(market, ex_date, day_before):
    assert cum_date(market, ex_date) == day_before


@pytest.mark.parametrize("market", ["XSTO", "XCSE", "XOSL", "XHEL", "XLON", "XEUR"])
def test_holidays_are_known_years_ahead(market):
    for year in range(clock.now().year, clock.now().year + 4):
        assert "is closed" in errors(stage="anticipated", market=market, ex_date=f"{year}-12-25")


def test_the_currency_picks_the_calendar():
    assert "XOSL is closed on Thursday 2018-05-17" in errors(currency="NOK", ex_date="2018-05-17")
    assert figures(currency="SEK", ex_date="2018-05-17")["cum_date"] == "2018-05-16"
    assert "add 'market'" in errors(currency="USD")
    assert "no calendar" in errors(market="ZZZZ")


@pytest.mark.parametrize("ex_date", ["2005-06-01", "2080-06-03"])
def test_a_date_outside_the_calendar_is_an_error(ex_date):
    assert "outside the XCSE calendar" in errors(ex_date=ex_date)


def test_a_workspace_can_add_a_closed_day():
    write("templates/nasdaq/venue.yaml", "calendar: {closed: {XCSE: [2018-07-03]}}")
    assert figures()["cum_date"] == "2018-07-02"


def test_a_damaged_cache_is_not_believed(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "user_cache_path", lambda name: tmp_path / name)
    load = markets.market_calendar.__wrapped__
    load("XSTO", 2030)
    [cached] = (tmp_path / "exchange-notices" / "calendars").iterdir()
    check, days = cached.read_text().split()
    cached.write_text(f"{check} {'1' * len(days)}")
    assert not load("XSTO", 2030).is_open(date(2024, 12, 24))
