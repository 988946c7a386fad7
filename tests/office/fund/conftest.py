import pytest

from tests.office.conftest import user
from vorsorge.office import background
from vorsorge.office.fund import starting


@pytest.fixture
def at_once(monkeypatch):
    """Runs are over when they have been started. A thread cannot see into a test's transaction."""
    monkeypatch.setattr(background, "later", lambda work: work())


@pytest.fixture
def actuary(fund):
    return user("actuary")


@pytest.fixture
def bea(fund):
    """39 in 2024, when she saves 10% of 80,000 less 25,725. Both years pay 1.25%.

    2024: 50,000 + 625 + 5,427.50 = 56,052.50. 2025: + 700.66 + 5,354 = 62,107.16.
    """
    return fund.join(
        "2024-01-01",
        first_name="Bea",
        last_name="Geheimnis",
        opening_balance=50_000,
        opening_bvg_balance=30_000,
    )


def start(who, kind, assumptions=None, **stated):
    (run,) = starting.start(who, kind, stated, assumptions)
    return run
