"""When Risk Sharing 2.0 may assume a measure, and what it warns of."""

from zipfile import ZipFile

import pytest
from pypdf import PdfReader

from tests.fund import Refused
from tests.valuation import small
from tests.valuation.ias19.files import (
    DOCUMENT,
    PLAN,
    RECOVERY,
    again,
    at,
    begin,
    cut,
    join,
    value,
)
from vorsorge.members.models import Person
from vorsorge.rules.language import speaking
from vorsorge.valuation.ias19 import setup, trace


def warned(result, words):
    return any(words in each for each in result["warnings"])


@pytest.fixture
def covered(fund):
    """The liabilities are one balance. They need the assumed credit rate of 2%, and earn 1%."""
    begin(fund, PLAN.replace('"5.5"', '"9"'))
    member = join(fund)
    fund.close_year(2024)
    required = float(member.balance("2024-12-31"))
    fund.run("value", 2024, "--assets", 0)

    def valued(ratio, *reserves, **changes):
        fund.run("set-assets", 2024, f"{required * ratio:.2f}", *reserves)
        return again(fund, 2024, recovery=RECOVERY | changes)

    return valued


def test_measures_count_at_109_9_and_not_at_110_1(covered):
    below, above = covered(1.099), covered(1.101)
    assert [each["coverage_projection_pct"][-1] for each in (below, above)] == [99.9, 100.1]
    assert (below["recovery_measures"]["first_year"], below["recovery_measures"]["years"]) == (
        2035,
        1,
    )
    assert above["recovery_measures"] is None
    assert above["dbo"] == above["without_risk_sharing_2"]["dbo"]
    assert warned(below, "near the cliff")
    assert warned(above, "near the cliff")
    assert warned(above, "No recovery measures count")
    assert covered(1.101, horizon_years=12)["recovery_measures"]["first_year"] == 2036


def test_a_deficit_lowers_the_obligation_but_recovery_contributions_do_not(covered):
    result = covered(0.95)
    assert (result["recovery_measures"]["first_year"], result["recovery_measures"]["years"]) == (
        2025,
        5,
    )
    assert (
        at(result, "vested_benefits") < at(result, "dbo") < at(result, "without_risk_sharing_2.dbo")
    )
    assert not warned(result, "near the cliff")
    assert covered(0.95, contribution_pct="5")["dbo"] == result["dbo"]
    harsh = covered(0.95, conversion_cut_pct="1.5", years=10)
    assert harsh["dbo_active"] == harsh["vested_benefits"]


def test_reserves_with_a_waiver_go_first(covered):
    assert covered(1.12, "--waived-reserve", 80_000)["recovery_measures"] is None
    reserve = "--employer-reserve", 80_000
    assert covered(1.02, *reserve)["recovery_measures"]
    assert covered(1.02, *reserve, employer_waives_reserve=True)["recovery_measures"] is None


def test_a_fully_insured_plan_gets_no_recovery_measures(fund, covered):
    small.assume(fund, '[insurer]\nold_age = ["p"]\ndisability = "all"\ndeath = "all"')
    result = covered(0.95)
    assert result["recovery_measures"] is None
    assert warned(result, "fully insured")


def test_insured_pensions_are_obligation_and_asset_alike(fund):
    small.assume(fund, '[insurer]\nold_age = "all"')
    small.pensioner(fund)
    result = value(fund, 2025, assets=0, financial={"discount_pct": "0"})
    assert at(result, "dbo") == pytest.approx(24_000 * (8.5 - 11 / 24))
    assert (result["insurance_policies"], result["net_liability"]) == (result["dbo"], "0.00")


def test_recovery_measures_need_the_statutory_valuation(fund):
    begin(fund)
    join(fund)
    with pytest.raises(Refused, match="vorsorge value 2024"):
        value(fund, 2024, recovery=RECOVERY)


def test_a_cut_that_has_not_happened_is_pointed_out(fund):
    begin(fund)
    join(fund)
    assert not warned(value(fund, 2024, expected_changes=cut({2026: "5"})), "has not happened")
    put_off = {"expected_changes": cut({2029: "5"})}
    assert warned(
        value(fund, 2025, **put_off), "of 2024 assumed that plan p would convert at 5.00%"
    )
    assert warned(again(fund, 2025), "has not happened")
    fund.plan("p", PLAN.replace('"5.5"', '"5"'), valid_from="2026-01-01")
    assert not warned(again(fund, 2025, **put_off), "has not happened")


def test_rates_that_do_not_fit_together_are_pointed_out(fund):
    """At 1%, a rate of about 8.2% is neutral on this basis."""
    begin(fund, PLAN.replace('"5.5"', '"9"'))
    join(fund)
    assert value(fund, 2024, expected_changes=cut({2030: "8.5"}))["warnings"] == []
    assert warned(
        again(fund, 2024, expected_changes=cut({2030: "7"}, plans="all")), "that costs nothing"
    )
    for discount, name in (("1.5", "discount rate of 1.5%"), ("1", "minimum rate of 1.25%")):
        low = {"credit_rate_pct": "1", "discount_pct": discount}
        result = again(fund, 2024, expected_changes=cut({2030: "8.5"}), financial=low)
        assert warned(result, f"credit 1%, less than the {name}")
    late = cut({2030: "8.5"}, document=DOCUMENT | {"date": "2025-02-01"})
    assert warned(again(fund, 2024, expected_changes=late), "after the end of the reporting")


@pytest.mark.parametrize(("rising", "warnings"), [(', 45 = "16"', 1), ("", 0)])
def test_rising_credits_that_are_attributed_by_the_formula_are_pointed_out(fund, rising, warnings):
    begin(fund, "supplementary = true" + PLAN.replace(', 45 = "16", 55 = "22"', rising))
    join(fund)
    result = value(fund, 2023, method={"attribution": "formula"})
    assert ["IAS 19.70" in each for each in result["warnings"]] == [True] * warnings


def test_the_coverage_projection_credits_the_interest_that_each_plan_is_assumed_to_give(fund):
    """The law's plan has no rate of the board, and so needs the minimum of 1.25% and not 2%."""
    begin(fund, "")
    member = join(fund)
    fund.close_year(2023)
    fund.run("value", 2023, "--assets", member.balance("2023-12-31") * 2)
    today, *_, last = again(fund, 2023, recovery=RECOVERY)["coverage_projection_pct"]
    assert last - today == pytest.approx(10 * (1 - 1.25), abs=0.01)


def test_the_note_its_warnings_and_a_projection_come_in_each_language(fund, covered):
    covered(0.95)
    document = DOCUMENT | {
        "title": "X",
        "statement": "Lorem ipsum dolor sit amet.",
        "date": "2025-03-31",
    }
    changes = cut({"2026": "4"}) | {"document": document}
    recovery = RECOVERY | {"past_practice": "Lorem ipsum dolor sit amet."}
    result = again(fund, 2024, recovery=recovery, expected_changes=changes)
    assert warned(result, "is dated 2025-03-31")
    pdf, xlsx, found = fund.folder / "a.pdf", fund.folder / "a.xlsx", setup.find()

    for language, dated, obligation in (
        ("de", "datiert vom 31.03.2025", "Verpflichtung"),
        ("fr", "daté du 31.03.2025", "Obligation"),
        ("it", "datato 31.03.2025", "Obbligazione"),
    ):
        fund.run("ias19-show", "--pdf", pdf, "--xlsx", xlsx, "--language", language)
        words = " ".join(page.extract_text() for page in PdfReader(pdf).pages).split()
        assert [w for w in words if w in ("the", "The", "of", "and", "from", "years")] == []
        assert dated in " ".join(words)
        with ZipFile(xlsx) as book:
            assert dated in book.read("xl/worksheets/sheet1.xml").decode()
        with speaking(language):
            (years,) = trace.trace(found, Person.objects.get().pk)
        assert years.columns[-1].name == obligation
