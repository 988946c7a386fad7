import pytest

from tests.books.money_in.cases import PLAN, Books
from tests.books.opening import open_books


@pytest.fixture
def books(fund):
    """A fund whose books start in 2025, with the plan `flat`."""
    open_books(fund)
    fund.plan("flat", PLAN)
    return Books(fund)
