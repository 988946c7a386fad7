"""A seed is one fund's 25 years. `VORSORGE_TEST_SEEDS` names a seed, or a range such as 0-99."""

import ast
import os
from pathlib import Path

import pytest

from tests.accounts.lives import model
from tests.accounts.lives.simulator import Simulator

FIRST, _, LAST = os.environ.get("VORSORGE_TEST_SEEDS", "0").partition("-")


@pytest.mark.parametrize("seed", range(int(FIRST), int(LAST or FIRST) + 1))
def test_the_fund_agrees_with_the_model(fund, seed):
    simulator = Simulator(fund, seed)
    simulator.play()

    assert len(simulator.booked) > 10, simulator.done


def test_the_model_imports_only_the_standard_library():
    nodes = ast.walk(ast.parse(Path(model.__file__).read_text(encoding="utf-8")))
    imports = [ast.unparse(each) for each in nodes if isinstance(each, ast.Import | ast.ImportFrom)]

    assert imports
    assert not [each for each in imports if "vorsorge" in each or "tests" in each]
