import pytest

from tests.statements.papers import Papers


@pytest.fixture
def papers(fund):
    return Papers(fund)


@pytest.fixture
def anna(fund):
    """40 in 2025: the law credits 10% of 80,000 - 26,460, and pays 1.25% interest."""
    return fund.join(
        "2025-01-01",
        first_name="Anna",
        sex="f",
        opening_balance=50_000,
        opening_bvg_balance=30_000,
    )
