from decimal import Decimal

import pytest
import yaml

from tests.support import FIXTURES, figures, write

PUBLISHED = yaml.load((FIXTURES / "other_exchanges.yaml").read_text(), yaml.BaseLoader)


def test_no_result_has_gone_missing():
    assert len(PUBLISHED["results"]) == 6


@pytest.mark.parametrize("result", PUBLISHED["results"], ids=lambda result: result["about"])
def test_a_venue_file_alone_reproduces_the_result(result):
    venue = result["event"]["venue"]
    write(f"templates/{venue}/venue.yaml", PUBLISHED["venues"][venue])
    lists = {key: result[key] for key in ("contract_sizes", "strikes") if key in result}
    unstated = {"stage": "confirmed", "date": None, "ex_date": None, "cum_price": None}
    found = figures(
        **unstated | result["event"], **{key: list(olds) for key, olds in lists.items()}
    )
    assert Decimal(found["factor"]) == Decimal(result["factor"])
    for key, pairs in lists.items():
        assert {pair["old"]: Decimal(pair["new"]) for pair in found[key]} == {
            old: Decimal(new) for old, new in pairs.items()
        }
