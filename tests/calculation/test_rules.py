"""Each rule on figures that can be checked by hand."""

import pytest

import exchange_notices as api
from tests.support import event_file, figures, new_values, set_today, write

DIVIDEND = "{kind: special_dividend, amount: 10}"
LATER = {"date": "2023-05-08", "ex_date": "2023-05-09", "currency": "NOK", "cum_price": "100"}


def on(venue, *actions, **keys):
    return figures(**LATER | {"venue": venue, "actions": f"[{', '.join(actions)}]"} | keys)


def split(before, after):
    kind = "split" if after > before else "reverse_split"
    return f"{{kind: {kind}, shares_before: {before}, shares_after: {after}}}"


def test_the_json_has_the_documented_form():
    assert figures() == {
        "factor": "0.9831756",
        "factors": ["0.9831756"],
        "position_multiplier": "1",
        "cum_date": "2018-07-03",
        "recalculation_date": "2018-07-03",
        "contract_sizes": [{"old": "100", "new": "102"}],
        "strikes": [],
        "future_prices": [],
        "open_terms": [],
        "cum_price": "350.0867143",
    }


@pytest.mark.parametrize(
    ("action", "nasdaq", "lse"),
    [
        (DIVIDEND, "0.9000000", "1.111111"),
        ("{kind: special_dividend, amount: 10, ordinary: 20}", "0.8750000", "1.142857"),  # 70/80
        ("{kind: redemption, amount: 20}", "0.8000000", "1.250000"),
        ("{kind: ordinary_dividend, amount: 4}", "1", "1"),
        ("{kind: ordinary_dividend, amount: 4, fully_adjusted: yes}", "0.9600000", "1.041667"),
        (split(100, 1), "100", "0.010000"),
        (split(2, 3), "0.6666667", "1.500000"),
        ("{kind: bonus_issue, old_shares: 3, new_shares: 1}", "0.7500000", "1.333333"),
        # (4 * 100 + 50) / 5 = 90, and with the missed dividend (4 * 100 + 55) / 5 = 91
        ("{kind: rights_issue, old_shares: 4, new_shares: 1, issue_price: 50}", "0.9000000", "1.111111"),
        (
            "{kind: repair_issue, old_shares: 4, new_shares: 1, issue_price: 50, missed_dividend: 5}",
            "0.9100000",
            "1.098901",
        ),
        ("{kind: spin_off, name: N, per_share: 0.5, method: ratio, price: 40}", "0.8000000", "1.250000"),
        ("{kind: spin_off, name: N, per_share: 1, method: ex_price, ex_price: 64}", "0.6400000", "1.562500"),
        ("{kind: spin_off, name: N, per_share: 1, method: basket}", "1", "1"),
        ("{kind: merger, acquirer: N, exchange_ratio: 0.5}", "2", "0.500000"),
        ("{kind: merger, acquirer: N, exchange_ratio: 2, cash: 20, acquirer_price: 40}", "0.4000000", "2.500000"),
        ("{kind: cash_offer, bidder: N, price: 120, new_expiry: 2023-05-12}", "1", "1"),
        ("{kind: ticker_change, new_ticker: N}", "1", "1"),
    ],
)  # fmt: skip
def test_the_factor_of_each_kind(action, nasdaq, lse):
    for venue, factor in (("nasdaq", nasdaq), ("lse", lse)):
        assert on(venue, action, date="2023-05-09")["factor"] == factor


@pytest.mark.parametrize(
    ("currency", "paid", "factor"),
    [
        ("NOK", "amount: 1, currency: USD, fx: USD/NOK 10", "0.90000000"),
        ("NOK", "amount: 1, currency: USD, fx: NOK/USD 0.1", "0.90000000"),
        ("NOK", "amount: 1, ordinary: 2, currency: USD, fx: USD/NOK 10", "0.87500000"),
        ("GBX", "amount: 0.1, currency: GBP", "0.90000000"),
        ("GBX", "amount: 0.125, currency: USD, fx: GBP/USD 1.25", "0.90000000"),
        ("EUR", "amount: 800, currency: GBX, fx: EUR/GBP 0.8", "0.90000000"),
    ],
)
def test_cash_is_converted_first(currency, paid, factor):
    assert on("eurex", f"{{kind: special_dividend, {paid}}}", currency=currency)["factor"] == factor


def test_a_missing_rate_is_open():
    found = on("lse", "{kind: redemption, amount: 1, currency: USD}", stage="confirmed")
    assert (found["factor"], found["open_terms"]) == (None, ["actions.0.fx"])


def test_each_action_starts_from_the_price_that_the_last_one_left():
    rights = "{kind: rights_issue, old_shares: 1, new_shares: 1, issue_price: 20}"
    # 0.40 becomes 40, and (40 + 20) / 2 = 30
    assert on("nasdaq", split(100, 1), rights, cum_price="0.40")["factors"] == ["100", "0.7500000"]
    ordinary = "{kind: ordinary_dividend, amount: 20}"
    assert on("nasdaq", ordinary, DIVIDEND)["factors"] == ["1", "0.8750000"]


def test_nasdaq_rounds_each_factor_and_the_others_round_once():
    actions = split(2, 3), "{kind: bonus_issue, old_shares: 2, new_shares: 1}"
    assert on("nasdaq", *actions)["factor"] == "0.44444448888889"  # 0.6666667 squared
    assert on("eurex", *actions)["factor"] == "0.44444444"
    assert on("lse", *actions)["factor"] == "2.250000"


def test_prices_follow_the_rounded_factor():
    assert new_values(on("nasdaq", split(1, 3), strikes="3000000")["strikes"]) == ["999999.90"]


@pytest.mark.parametrize(
    ("ties", "strikes"), [("up", "0.13 0.18"), ("even", "0.12 0.18"), ("down", "0.12 0.17")]
)
def test_ties_are_a_setting(ties, strikes):
    if ties != "up":
        write("templates/eurex/venue.yaml", f"rounding: {{ties: {ties}}}")
    assert new_values(on("eurex", split(1, 2), strikes="0.25, 0.35")["strikes"]) == strikes.split()


@pytest.mark.parametrize(
    ("venue", "keys", "strike", "future", "size"),
    [
        ("nasdaq", {}, "11.11", "11.11", "111"),
        ("nasdaq", {"currency": "EUR"}, "11.111", "11.111", "111"),
        ("nasdaq", {"currency": "EUR", "ex_date": "2009-06-30"}, "11.11", "11.11", "111"),
        ("nasdaq", {"rounding": "{strike: 1, size: 2}"}, "11.1", "11.1", "111.11"),
        ("lse", {}, "11.11", "11.1105", "111"),
        ("eurex", {}, "11.11", "11.1105", "111.1111"),
        ("eurex", {"currency": "GBX"}, "11", "11.1105", "111.1111"),
    ],
)
def test_decimals(venue, keys, strike, future, size):
    found = on(venue, DIVIDEND, strikes="12.3450", future_prices="12.3450", **keys)
    assert new_values(found["strikes"] + found["future_prices"] + found["contract_sizes"]) == [
        strike, future, size,
    ]  # fmt: skip


def test_a_rule_that_changed_goes_by_the_ex_date_then_the_date_then_today(monkeypatch):
    def sizes(**keys):
        found = on("eurex", DIVIDEND, stage="anticipated", **keys)
        return new_values(found["contract_sizes"] + found.get("future_contract_sizes", []))

    assert sizes(date="2025-11-03", ex_date="2025-11-14") == ["111", "111.1111"]
    assert sizes(date="2025-11-20", ex_date="2025-11-13") == ["111.1111"]
    assert sizes(date="2025-11-13", ex_date=None) == ["111.1111"]
    set_today(monkeypatch, "2025-11-14")
    assert sizes(date=None, ex_date=None) == ["111", "111.1111"]
    assert sizes(date=None, ex_date=None, products="futures") == ["111.1111"]


@pytest.mark.parametrize(
    ("venue", "actions", "adjust", "multiplier", "size"),
    [
        ("nasdaq", [split(1, 3)], None, "3", "100"),
        ("nasdaq", [split(2, 3)], None, "1", "150"),
        ("nasdaq", [split(1, 3)], "size", "1", "300"),
        ("nasdaq", [split(1, 2), DIVIDEND], None, "2", "125"),  # (50 - 10) / 50
        ("lse", [split(1, 3)], None, "1", "300"),
        ("lse", [split(1, 2), DIVIDEND], "contracts", "2", "125"),
        ("eurex", [split(1, 2), DIVIDEND], "contracts", "2", "125.0000"),
    ],
)
def test_a_split_multiplies_positions_or_the_size(venue, actions, adjust, multiplier, size):
    found = on(venue, *actions, adjust=adjust)
    assert (found["position_multiplier"], *new_values(found["contract_sizes"])) == (
        multiplier,
        size,
    )


def test_an_open_split_leaves_size_and_multiplier_open():
    found = on("nasdaq", "{kind: split}", stage="anticipated")
    assert (found["position_multiplier"], *new_values(found["contract_sizes"])) == (None, None)


def test_an_open_split_that_is_to_multiply_positions_leaves_the_size():
    found = on("lse", "{kind: split}", stage="anticipated", adjust="contracts")
    assert (found["position_multiplier"], *new_values(found["contract_sizes"])) == (None, "100")


def test_gross_return_contracts_subtract_every_dividend():
    action = "{kind: special_dividend, amount: 10, ordinary: 20}"
    found = on("nasdaq", action, products="futures, gross_return_futures", future_prices="104")
    assert new_values(found["future_prices"] + found["contract_sizes"]) == ["91.00", "114"]
    gross = found["gross_return_prices"] + found["gross_return_contract_sizes"]
    assert new_values(gross) == ["74.00", "100"]


def test_gross_return_contracts_alone_need_no_price_and_follow_a_split():
    found = on(
        "nasdaq",
        split(2, 1),
        DIVIDEND,
        products="gross return forwards",
        future_prices="104",
        cum_price=None,
    )
    assert new_values(found["future_prices"] + found["contract_sizes"]) == ["198.00", "50"]


def test_suspension_moves_the_recalculation_to_the_ex_date():
    found = on("nasdaq", DIVIDEND, suspended="true", date="2023-05-09")
    assert (found["cum_date"], found["recalculation_date"]) == ("2023-05-08", "2023-05-09")
    assert (
        on("lse", DIVIDEND, recalculation_date="2023-05-05")["recalculation_date"] == "2023-05-05"
    )


@pytest.mark.parametrize("stage", ["no_adjustment", "cancelled"])
def test_nothing_changes_when_the_adjustment_is_called_off(stage):
    found = on(
        "nasdaq", DIVIDEND, stage=stage, strikes="95", expect="{factor: 0.9}", cum_price=None
    )
    assert (found["factor"], found["open_terms"]) == ("1", [])
    assert new_values(found["strikes"] + found["contract_sizes"]) == ["95", "100"]


def test_the_working_can_be_followed_on_a_calculator():
    working = dict(api.calculate(event_file(strikes="360")).working)
    assert working["Action 1: special dividend"][2:] == [
        "A = (VWAP_cum - DIV_special) / VWAP_cum",
        "  = (350.0867143 - 5.89) / 350.0867143",
        "  = 0.983175596903...",
        "  = 0.9831756, rounded to 7 decimals",
    ]
    assert working["Strikes"][1] == "360 * 0.9831756 = 353.943216 -> 353.94"
    # 353.94 * 102 = 36101.88, which is 0.283% above 36000
    assert working["Change in contract value from rounding"][1].endswith(
        "36000 before, 36101.88 after (+0.2830%)"
    )


def test_the_working_has_the_prices_that_only_the_list_gives():
    rows = "JYSK3R,forward,104,100\n3JYSK3R,gross return forward,104,100\n"
    write("notices/series.csv", f"name,product,price,size\n{rows}")
    working = dict(
        api.calculate(event_file(**LATER, actions=DIVIDEND, series="series.csv")).working
    )
    assert working["Future prices"][1] == "104.00 * 0.9000000 = 93.6 -> 93.60"
    assert working["Gross return prices"][1] == "104.00 - 10 = 94 -> 94.00"
