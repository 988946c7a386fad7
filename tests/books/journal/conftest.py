from decimal import Decimal

import pytest

from tests.books.opening import open_books


@pytest.fixture
def anna(fund):
    """Taken over with 100,000 as the books start. In 2025 she saves 10% of 80,000 - 26,460."""
    open_books(fund, "2025-01-01")
    return fund.join("2025-01-01", opening_balance=100_000, opening_bvg_balance=60_000)


@pytest.fixture
def balances(fund):
    """Journalises, and gives the accounts that end a period with a balance."""

    def read(period):
        fund.run("books", "journalise")
        accounts = fund.json("books", "balance", period)["accounts"]
        return {each["account"]: n for each in accounts if (n := Decimal(each["closing"]))}

    return read
