"""The number of statements grows with the chunks, and not with the members in them."""

from contextlib import contextmanager

import pytest
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext

from tests.fund import Member
from tests.tasks import staff


@pytest.fixture
def statements(fund, settings):
    def count(chunks, chunk_size):
        """For each command, on a new fund of this size."""
        settings.CHUNK_SIZE, counts = chunk_size, {}

        @contextmanager
        def counting(name):
            with CaptureQueriesContext(connection) as captured:
                yield
            counts[name] = len(captured)

        with transaction.atomic():
            _live_through_a_year(fund, chunks * chunk_size, counting)
            transaction.set_rollback(True)
        return counts

    return count


def _live_through_a_year(fund, size, counting):
    fund.plan("comfort", '[savings]\ninterest_pct = { 2024 = "2" }')
    rows = staff.rows(fund, size, plan="comfort")
    members = [Member(fund, row) for row in rows]

    def salaries(day):
        return [member.transaction("salary", day, amount=90_000) for member in members]

    steps = {
        "import members": lambda: fund.import_members(rows),
        "import them again": lambda: fund.import_members(rows),
        "import transactions": lambda: fund.import_transactions(salaries("2024-07-01")),
        "credit": lambda: fund.credit("2024-09-30"),
        "preview": lambda: fund.close_year(2024, "--dry-run"),
        "close-year": lambda: fund.close_year(2024),
        "late transactions": lambda: fund.import_transactions(salaries("2024-03-01")),
        "set-rate": lambda: fund.run("set-rate", "comfort", 2024, 3),
        "show --all": lambda: fund.run("show", "--all", "--on", "2025-06-30", "--json"),
        "show --all, replayed": lambda: fund.run("show", "--all", "--on", "2024-06-30"),
        "verify": fund.verify,
        "rebuild": lambda: fund.run("rebuild"),
    }
    for name, step in steps.items():
        with counting(name):
            step()


def test_ten_times_the_members_in_as_many_chunks_need_no_further_statement(statements):
    assert statements(chunks=2, chunk_size=40) == statements(chunks=2, chunk_size=4)


def test_each_further_chunk_costs_the_same_few_statements(statements):
    two, three, four = (statements(chunks, chunk_size=4) for chunks in (2, 3, 4))

    for name in two:
        assert 0 < four[name] - three[name] == three[name] - two[name] <= 35, name
