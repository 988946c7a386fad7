"""Assumptions, employers, stored results and the note."""

import re
from zipfile import ZipFile

import pytest
from pypdf import PdfReader

from tests.fund import Refused
from tests.valuation import small
from tests.valuation.ias19.files import (
    RECOVERY,
    again,
    assumptions,
    at,
    begin,
    cut,
    join,
    join_all,
    note_text,
    row,
    value,
)
from vorsorge.rules.documents import read_toml
from vorsorge.valuation.ias19.assumptions import Assumptions, template
from vorsorge.valuation.models import Input, Valuation


@pytest.fixture
def two_firms(fund):
    begin(fund)
    anna, _ = join_all(
        fund, [row(fund), row(fund, "1980-02-15", 100_000, employer="=Zweite <b>AG")]
    )
    small.pensioner(fund, since="2023-01-01", employer="=Zweite <b>AG")
    return anna


def test_a_fund_without_assumptions_is_told_what_is_missing(fund, two_firms):
    fund.close_year(2024)
    with pytest.raises(Refused, match=r"(?s)set-assets.*financial.discount_pct.*--template"):
        fund.json("ias19")


def test_the_template_is_valid_as_it_is_and_with_all_that_it_comments_out(fund):
    assert not Assumptions.validated(read_toml(fund.run("ias19", "--template"))).shares_risk
    stated = read_toml(re.sub(r"^# (\[|\w+ = )", r"\1", template(), flags=re.M))
    whole = Assumptions.validated(stated)
    assert set(stated) == set(Assumptions.model_fields)
    for name, section in whole:
        assert name == "decided_through" or set(stated[name]) == set(dict(section)), name


REFUSED = [
    ({"financial": {"discount_pct": None}}, "financial.discount_pct: this key is required"),
    ({"financial": {"discount_pct": 0.015}}, 'discount_pct: .*1.5% is written "1.5"'),
    ({"financial": {"discount_pct": 150}}, "discount_pct: 150% is not between"),
    ({"financial": {"discount_pct": {1: "1", 10: "0.012"}}}, "discount_pct: term 10"),
    ({"financial": {"discount_pct": {}}}, "discount_pct: the table by term is empty"),
    ({"financial": {"salary_growth_pct": 0.02}}, "salary_growth_pct: .*implausibly small"),
    ({"financial": {"credit_pct": "1"}}, "did you mean credit_rate_pct"),
    ({"demographic": {"lump_sum_pct": 0.3}}, "lump_sum_pct: .*30% is written"),
    ({"demographic": {"disability_pct": 1}}, "disability_pct: .*100% is written"),
    ({"demographic": {"turnover_pct": {25: 0.15}}}, "turnover_pct: age 25"),
    ({"demographic": {"turnover_pct": "basis"}}, "lacks turnover"),
    ({"demographic": {"basis": "BVG 2020"}}, "unknown basis"),
    ({"method": {"risk_sharing_1": True, "vested_floor": "none"}}, "principle 11"),
    ({"method": {"risk_sharing_1": True, "attribution": "formula"}}, "needs attribution"),
    ({"accounts": {"quoted_assets_pct": {"Bonds": "0.6", "Cash": "0.4"}}}, "add up to 1, not"),
    ({"expected_changes": cut({2030: "5"}, document=None)}, "document: this key is required"),
    ({"expected_changes": cut({2030: 0.05})}, "conversion_pct: year 2030"),
    ({"expected_changes": cut({2030: "5"}, plans=["q"])}, "plans: unknown plan 'q'"),
    ({"recovery": RECOVERY | {"interest_cut_pct": "0.5"}}, "Art. 65d para 4"),
    ({"decided_through": 2020}, "decided_through: 2020 is before 2023"),
    ({"accounts": {"used_by_employer": "100000.01"}}, "used_by_employer .* exceed their 100000.00"),
]


def test_a_missing_or_implausible_assumption_is_refused_by_name(fund):
    begin(fund)
    join(fund)
    fund.close_year(2023)
    fund.run("set-assets", 2023, 100_000)
    for changes, cause in REFUSED:
        with pytest.raises(Refused, match=cause):
            again(fund, 2023, **changes)
    assert not Valuation.objects.exists()
    assert not Input.objects.filter(kind="ias19").exists()


def test_a_small_rate_with_its_sign_and_assets_in_billions_are_accepted(fund, two_firms):
    stated = {"financial": {"discount_pct": "0.05%"}, "accounts": {"plan_assets": "2100000000.50"}}
    result = value(fund, 2024, **stated)
    assert (result["discount_rate_pct"], result["plan_assets"]) == (0.05, "2100000000.50")


def test_assumptions_are_stored_but_a_trial_counts_for_nothing(fund, two_firms):
    first = value(fund, 2024)
    trial = again(fund, 2024, "--trial", financial={"discount_pct": "3"})
    assert trial["dbo"] != fund.json("ias19-show")["dbo"] == first["dbo"]
    assert fund.json("ias19-show", trial["valuation"]) == trial
    fund.close_year(2025)
    fund.run("set-assets", 2025, 100_000)
    second = fund.json("ias19")
    assert (second["opening_valuation"], second["assumptions"]) == (
        first["valuation"],
        first["assumptions"],
    )
    assert "are those of 2024" in second["warnings"][0]
    assert [each["year"] for each in fund.json("ias19-list")["valuations"]] == [2024, 2025]


def test_the_employers_add_up_to_the_fund(fund, two_firms, settings):
    settings.CHUNK_SIZE = 1
    for year in (2024, 2025):
        whole = value(fund, year, accounts={"administration_cost": "900"})
        with pytest.raises(Refused, match=f"vorsorge value {year}"):
            fund.json("ias19", "--employer", "beispiel ag")
        statutory = fund.json("value", year)
        listed = fund.json("ias19", "--each-employer")["valuations"]
    parts = [fund.json("ias19-show", each["valuation"]) for each in listed]
    for path in (
        "dbo",
        "plan_assets",
        "service_cost",
        *(f"accounts.assets.{key}" for key in whole["accounts"]["assets"]),
    ):
        assert sum(at(each, path) for each in parts) == pytest.approx(at(whole, path), abs=0.03), (
            path
        )
    capital = at(statutory, "active_capital") + at(statutory, "pensioner_capital")
    own = fund.json("ias19-show", "--employer", "Beispiel AG")
    assert at(own, "plan_assets") == pytest.approx(
        100_000 * float(two_firms.balance("2025-12-31")) / capital, abs=0.01
    )
    with pytest.raises(Refused, match="unknown employer 'Dritte'"):
        fund.json("ias19", "--employer", "Dritte")


def test_a_repeat_gives_the_same_whatever_was_booked_since(fund, two_firms):
    value(fund, 2024)
    stored = value(fund, 2025, expected_changes=cut({2030: "5"}))
    two_firms.book("transfer_in", "2025-03-31", amount=50_000, bvg_amount=0)
    fund.run("set-rate", "p", 2026, "5")
    assert fund.json("ias19-show", "--repeat") == stored
    assert "every figure is the same" in fund.stderr
    assert fund.json("ias19")["dbo"] != stored["dbo"]


def test_the_trace_leads_to_the_obligation_and_agrees_with_the_ledger(fund):
    begin(fund)
    anna = join(fund)
    result = value(fund, 2024, method={"vested_floor": "none"})
    (section,) = fund.json("ias19-show", "--member", anna.ahv_number)["trace"]
    *years, total = section["rows"]
    assert [row["year"] for row in years] == [str(year) for year in range(2025, 2035)]
    assert total["obligation"] == result["dbo"]
    shown = anna.show("2025-12-31")
    for name in (
        "insured_salary",
        "balance",
        "bvg_balance",
        "disability_pension",
        "vested_benefit",
    ):
        ledger = shown[name]["amount"] if name == "vested_benefit" else shown[name]
        assert at(years[0], name) == pytest.approx(float(ledger), abs=0.02), name
    assert "Obligation" in fund.run("ias19-show", "--member", anna.ahv_number)


def test_sensitivities_are_full_valuations(fund, two_firms):
    given = {"method": {"vested_floor": "none"}}
    base = value(fund, 2024, **given)
    shifted = again(fund, 2024, financial={"discount_pct": "1.5"}, **given)
    assert base["sensitivities"]["discount_up"] == {
        key: shifted[key] for key in ("dbo", "service_cost")
    }
    for name in ("salary", "credit_rate", "conversion", "life_expectancy"):
        down, up = (at(base, f"sensitivities.{name}_{way}.dbo") for way in ("down", "up"))
        assert down < at(base, "dbo") < up, name


def test_the_note_is_written_as_pdf_and_xlsx(fund, two_firms):
    pdf, xlsx = fund.folder / "note.pdf", fund.folder / "note.xlsx"
    for year in (2024, 2025):
        fund.close_year(year)
        fund.run("set-assets", year, 100_000)
        fund.run("value", year)
        file = assumptions(fund, expected_changes=cut({2030: "5"}), recovery=RECOVERY)
        options = "--employer", "=Zweite <b>AG", "--pdf", pdf, "--xlsx", xlsx
        printed = fund.run("ias19", "--assumptions", file, *options)
    assert "Without and with Risk Sharing 2.0" in printed
    assert re.search(r"Plan assets\s+Net liability\s", PdfReader(pdf).pages[0].extract_text())
    with ZipFile(xlsx) as book:
        note, _, members, *_ = (
            book.read(f"xl/worksheets/sheet{n}.xml").decode() for n in range(1, 6)
        )
    for paragraph in (139, 140, 141, 142, 143, 144, 145, 146, 147):
        assert f"19.{paragraph}" in note
    assert "=Zweite &lt;b&gt;AG" in note
    assert "<f>" not in note
    assert (members.count("Muster"), two_firms.ahv_number in members) == (1, False)


def test_the_employers_own_assets_are_disclosed_only_for_the_year_that_states_them(fund, two_firms):
    stated = {"employer_instruments": "7000", "used_by_employer": "0"}
    first = note_text(value(fund, 2024, accounts=stated))
    assert re.search(r"plan assets: CHF 7.000\. .* uses: CHF 0 \(IAS 19.143", first)
    fund.close_year(2025)
    fund.run("set-assets", 2025, 100_000)
    second = note_text(fund.json("ias19"))
    assert re.search(r"plan assets: not stated\. .* uses: not stated \(IAS 19.143", second)
    assert "No plan was amended" in second


def test_a_fund_of_pensioners_alone_or_of_nobody_is_valued(fund):
    begin(fund)
    join(fund, since="2025-01-01")
    small.pensioner(fund, since="2024-01-01").book("death", "2024-06-15")
    empty = value(
        fund, 2024, "--pdf", fund.folder / "note.pdf", "--xlsx", fund.folder / "note.xlsx"
    )
    assert (empty["dbo"], empty["duration"]) == ("0.00", 0)


def test_the_pdf_calls_a_surplus_an_asset(fund):
    begin(fund)
    join(fund)
    pdf = fund.folder / "note.pdf"
    value(fund, 2023, "--pdf", pdf, assets=5_000_000, accounts={"economic_benefit": "123000"})
    text = PdfReader(pdf).pages[0].extract_text()
    assert re.search(r"Net asset\s+Next year's service cost\s+\S+\s+5.000.000\s+123.000\s", text)
