from datetime import date

from tests.books.journal.test_journal import lines
from vorsorge.books.journal import periods
from vorsorge.rules.money import chf
from vorsorge.tasks.kinds import journal
from vorsorge.valuation import setup, storage
from vorsorge.valuation.provisions import Capital

PENSIONERS, PROVISIONS = "Change in pensioners' capital", "Change in technical provisions"


def value(year, pensioners, provisions):
    capital = Capital(0, chf(pensioners), {"risk": chf(provisions)}, ["risk"])
    figures = {"capital": capital, "sample_basis": False}
    storage.conclude(storage.begin(setup.KIND, year, {}, "test"), figures)


def test_a_new_valuation_leaves_a_closed_year_as_it_is(fund, anna, balances):
    value(2024, 500_000, 40_000)
    value(2025, 480_000, 45_000)
    fund.close_year(2025)
    assert periods.warnings(date(2025, 12, 1)) == []
    fund.run("books", "close", "2025")
    closed = fund.json("books", "operating-account", 2025)

    value(2025, 487_000, 45_000)

    assert "not yet in the journal" in fund.json("books", "operating-account", 2026)["notes"][1]
    assert journal.journalise().endswith("has started")
    assert journal.journalise() == "There is nothing to journalise"
    assert fund.json("books", "operating-account", 2025) == closed
    found = lines(fund, 2026)
    assert (found[PENSIONERS], found[PROVISIONS]) == (("-7000.00", "20000.00"), (None, "-5000.00"))
    found = balances("2026")
    assert (found["pensioner_capital"], found["provisions"]) == (-487_000, -45_000)
    assert found["opening"] == 100_000 + 540_000
    assert fund.verify()["ok"]


def test_a_year_that_closes_without_valuations_gets_none_later(fund, anna, balances):
    fund.close_year(2025)
    assert periods.warnings(date(2025, 11, 1)) == []
    assert "2025 has no statutory valuation" in periods.warnings(date(2026, 1, 1))[0]
    fund.run("books", "close", "2025")
    closed = fund.json("books", "operating-account", 2025)

    value(2025, 480_000, 45_000)
    assert balances("2026")["opening"] == 100_000 + 525_000
    value(2024, 500_000, 40_000)

    assert balances("2026")["opening"] == 100_000 + 540_000
    assert fund.json("books", "operating-account", 2025) == closed
    assert lines(fund, 2026)[PENSIONERS] == ("20000.00", None)
    assert "earlier years" in fund.json("books", "operating-account", 2026)["notes"][-1]
