import json

import pytest
import yaml
from jsonschema import Draft202012Validator

from tests.fund import Refused
from tests.statements.test_annual import EXECUTIVE, SPLIT


def common_api(fund, member, *arguments):
    kind, *rest = arguments
    return json.loads(fund.run("statement", kind, member.ahv_number, *rest, "--common-api"))


@pytest.fixture
def validate(reference_file):
    """The schema allows unknown properties, which would hide a misspelt one, so they are barred."""
    text = reference_file("formats/sfti-pension-api/pensionAPI.yaml").read_text(encoding="utf-8")
    components = yaml.load(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader))["components"]
    for schema in components["schemas"].values():
        if "properties" in schema:
            schema["additionalProperties"] = False
    root = {"$ref": "#/components/schemas/PensionStatement", "components": components}
    return Draft202012Validator(root, format_checker=Draft202012Validator.FORMAT_CHECKER).validate


def test_it_meets_the_schema(fund, papers, anna, validate):
    fund.plan("top", EXECUTIVE)
    fund.plan("split", SPLIT)
    both, split = fund.join("2025-01-01", salary=150_000), fund.join("2025-01-01", plan="split")
    both.also_join("2025-01-01", plan="top")
    both.book("buy_in", "2025-03-31", amount=5_000)
    split.book("disability", "2026-03-01", degree_pct=100)
    anna.book("home_withdrawal", "2025-06-30", amount=20_000)
    fund.close_year(2025)

    for member in (anna, both, split):
        validate(common_api(fund, member, "annual", 2025))
        papers.record_profile()
        validate(common_api(fund, member, "on-demand"))


def test_it_holds_the_statements_figures(fund, anna):
    fund.plan("top", EXECUTIVE)
    anna.also_join("2025-01-01", plan="top")

    statement = common_api(fund, anna, "on-demand", "--on", "2026-06-30")

    details = statement["personalPensionDetails"]
    assert [each["contractType"] for each in statement["pensionPlans"]] == ["mand", "suppl"]
    assert details["salaryData"]["declaredSalary"] == 80_000
    assert details["financing"]["contributionSavingsInsuredPerson"] == 2_677
    assert (details["earliestRetirementAge"], details["ordinaryRetirementAge"]) == (756, 780)
    assert details["retirementCapital"]["balanceReferenceDate"] == 59_005.87
    assert details["retirementCapital"]["lastYearDevelopment"] == {
        "balanceBeginningLastYear": 0,
        "oldAgeCreditLastYear": 5_354,
        "interestCreditLastYear": 625,
        "totalDepositsLastYear": 50_000,
        "totalWithdrawalsLastYear": 0,
        "balanceEndLastYear": 55_979,
    }


def test_the_form_has_no_place_for_someone_who_has_left(fund, anna):
    anna.book("exit", "2025-06-30")

    with pytest.raises(Refused, match="still insured"):
        common_api(fund, anna, "on-demand")
