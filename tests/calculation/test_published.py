from decimal import Decimal

import pytest
import yaml

from tests.support import FIXTURES, figures

RESULTS = yaml.load((FIXTURES / "eurex_results.yaml").read_text(), yaml.BaseLoader)
LISTS = ("contract_sizes", "strikes", "future_prices")


def test_no_result_has_gone_missing():
    assert len(RESULTS) == 37


@pytest.mark.parametrize("published", RESULTS, ids=lambda result: result["company"])
def test_a_published_result_reproduces_to_the_last_digit(published):
    found = figures(
        venue="eurex",
        stage="anticipated",
        date=None,
        ex_date=None,
        cum_price=published.get("cum_price"),
        **{key: published[key] for key in ("currency", "rounding", "actions")},
        **{key: list(published[key]) for key in LISTS if key in published},
    )
    assert Decimal(found["factor"]) == Decimal(published["factor"])
    for key in published.keys() & set(LISTS):
        assert [(pair["old"], Decimal(pair["new"])) for pair in found[key]] == [
            (old, Decimal(new)) for old, new in published[key].items()
        ]
