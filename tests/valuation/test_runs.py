import pytest
from django.db import DatabaseError, transaction

from tests.accounts.pensions.files import earner
from tests.accounts.store.tampering import sql, tamper
from tests.fund import Refused
from tests.valuation.small import assume, pensioner, value
from vorsorge.rules.money import chf
from vorsorge.tasks import runs
from vorsorge.tasks.kinds import value as valuing
from vorsorge.valuation import plan_types
from vorsorge.valuation.models import Input, Piece
from vorsorge.valuation.sections import Column, Section


def test_a_repeat_ignores_later_corrections_and_a_new_valuation_takes_them_in(fund):
    member = earner(fund, 2024)
    pensioner(fund, since="2024-01-01")
    value(fund, 2024)
    first = value(fund)
    member.book("transfer_in", "2025-12-31", amount=5_000, bvg_amount=0)
    fund.plan("later")
    assume(fund)

    again, second = fund.json("valuation", first["valuation"], "--repeat"), value(fund)

    assert again == first
    assert float(second["active_capital"]) == float(first["active_capital"]) + 5_000
    assert [each["year"] for each in fund.json("valuations")["valuations"]] == [2024, 2025, 2025]


def test_a_repeat_really_reads_the_events(fund):
    earner(fund)
    value(fund)
    tamper("DELETE FROM event WHERE type = 'posted'")

    with pytest.raises(Refused, match="the stored result stands"):
        fund.run("valuation", "--repeat")


def test_an_earlier_year_is_valued_as_it_was_when_it_was_the_last(fund):
    earner(fund, 2024).book("exit", "2025-03-31")
    pensioner(fund, since="2024-01-01")
    then = value(fund, 2024)
    earner(fund)
    fund.close_year(2025)

    assert fund.json("value", 2024, "--assets", 1_000_000) | {"valuation": 0} == then | {
        "valuation": 0
    }


def test_chunks_count_once_and_an_interrupted_valuation_is_taken_up(fund, settings):
    fund.import_members([fund.member_row("2025-01-01", salary=76_460) for _ in range(25)])
    whole = value(fund)
    settings.CHUNK_SIZE = 1
    run = valuing.plan(2025, chf(1_000_000), "test")
    first, _, _ = runs.pending(run)
    runs.work(first)
    runs.work(first)

    result = fund.json("value", "--assets", 1_000_000)

    assert result["valuation"] == run.job["valuation"]
    assert result["active_capital"] == "125000.00"
    assert result["required_capital"] == whole["required_capital"]
    assert Piece.objects.filter(valuation=result["valuation"]).count() == 3
    assert fund.json("valuation", "--repeat") == result


def test_the_nightly_valuation_says_what_it_waits_for(fund, clock):
    clock.set("2026-01-01T05:15")
    assert valuing.value_old_year() == "Valuation 2025 has nothing to value"
    earner(fund)
    assert "2025 is not closed" in valuing.value_old_year()
    fund.close_year(2025)
    (cause,) = fund.json("status")["others_waiting_for"]["The valuation"]
    assert "`vorsorge set-assets 2025 CHF`" in cause
    assert valuing.value_old_year() == f"Valuation 2025 is waiting: {cause}"

    fund.run("set-assets", 2025, 200_000)

    assert valuing.value_old_year() == "Valuation 2025 has started"
    assert valuing.value_old_year() == "Valuation 2025 has nothing to value"
    assert fund.json("valuation")["assets"] == "200000.00"


@pytest.mark.parametrize("table", ["", "_input", "_piece", "_conclusion"])
def test_nothing_stored_can_be_removed(fund, table):
    earner(fund)
    value(fund)

    with pytest.raises(DatabaseError, match="append-only"), transaction.atomic():
        sql(f"DELETE FROM valuation{table}")


def test_corrected_assets_stand_beside_the_old_and_a_repeat_records_nothing(fund):
    recorded = [fund.json("set-assets", 2025, each)["recorded"] for each in (5, 5, 6, 5)]

    assert recorded == [True, False, True, True]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["value", "--assets", 1], "no year is closed"),
        (["value", 2025], "(?s)2025 is not closed.*assets at the end of 2025 are missing"),
        (["set-assets", 2026, 1], "2026 has not ended"),
        (["set-assets", 2025, 1, "--waived-reserve", 2], "cannot exceed"),
        (["set-assets", 2025, 1, "--plan", "none"], "unknown plan"),
        (["set-assets", "--", 2025, -1], "negative"),
        (["valuation", 7], "no such statutory valuation"),
    ],
)
def test_refusals_name_their_cause(fund, arguments, cause):
    with pytest.raises(Refused, match=cause):
        fund.run(*arguments)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            "technical_rate_pct = 0.02",
            'technical_rate_pct: 0.02% is implausibly small; 2% is written "2"',
        ),
        ("technical_rate_pct = 175", "technical_rate_pct: 175% is not between -1% and 6%"),
        ("technical_rate = 2", "technical_rate: unknown key; did you mean technical_rate_pct"),
        ("[provisions]\nlump_sum_pct = 0.3", "provisions.lump_sum_pct: 0.3% is implausibly"),
        ("[provisions]\ntarget_rate_pct = 3", "provisions.target_rate_pct: it is above"),
        ('[insurer]\ndeath = ["none"]', "insurer.death: unknown plan 'none'"),
        ('basis = "BVG 2020"', "basis: unknown basis 'BVG 2020'"),
        ('child_end_age = "30"', "child_end_age: Input should be less than or equal to 25"),
        ("provisions = 3", "provisions: expected a section"),
    ],
)
def test_implausible_assumptions_are_refused_by_name(fund, text, cause):
    with pytest.raises(Refused, match=cause):
        fund.run("import", "assumptions", fund.file("assumptions.toml", text))
    assert not Input.objects.exists()


def test_the_printed_defaults_can_be_imported(fund):
    path = fund.file("assumptions.toml", fund.run("default-assumptions"))

    assert fund.json("import", "assumptions", path, "--dry-run")["recorded"] is False
    assert not Input.objects.exists()
    assert fund.json("import", "assumptions", path)["recorded"] is True
    assert fund.json("import", "assumptions", path)["recorded"] is False


def test_a_basis_may_be_spread_over_files_and_no_other_import_may(fund):
    ages = [{"age": age} for age in range(60, 81)]
    deaths = fund.table("a.csv", [row | {"qx": 1 if row["age"] == 80 else 0.01} for row in ages])
    spouses = fund.table("b.csv", [row | {"spouse_probability": 0.5} for row in ages])

    assert "Ours" in fund.run("import", "basis", deaths, spouses, "--name", "Ours")

    assert Input.objects.get().name == "ours"
    with pytest.raises(Refused, match="only a basis takes several files"):
        fund.run("import", "members", deaths, spouses)


class Doubled(plan_types.PlanType):
    def covers(self, plan):
        return plan.code == "double"

    def reserves(self, members):
        return plan_types.Reserves(2 * members.parts["vested"], sums={"heads": len(members.parts)})

    def statement(self, whole):
        section = Section("Own", [Column("Assets", "money")], [[whole.assets.available]])
        return plan_types.Statement({"Per head": chf(100) * int(whole.sums["heads"])}, [section])


def test_a_plan_type_supplies_reserves_items_and_a_section(fund, monkeypatch):
    monkeypatch.setattr(plan_types, "known", lambda: [Doubled()])
    fund.plan("double")
    earner(fund, plan="double")
    earner(fund)
    assume(fund)
    fund.run("set-assets", 2025, 777, "--plan", "Double")

    result = value(fund)

    assert (result["active_capital"], result["provisions"]) == ("513000.00", "100.00")
    assert result["sections"][0]["rows"] == [["777.00"]]


@pytest.mark.parametrize("typed", ["42000000000.50", "42'000'000'000.5"])
def test_assets_may_run_to_billions(fund, typed):
    assert value(fund, 2025, typed)["assets"] == "42000000000.50"
