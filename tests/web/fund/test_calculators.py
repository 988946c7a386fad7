"""The calculators' figures are tested through their commands; here, the two other ways in."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from tests.web.api.client import Api, faults
from tests.web.table import ACTUARY
from vorsorge.exchange.calculators import CALCULATORS

TABLE = "age,qx\n62,0.1\n63,0.5\n64,1\n"
FACTORS = "age,contribution_annuity,benefit_present_value\n30,20,4\n50,10,8\n65,0,12\n"
POINTS = (
    "age,pension_present_value,survivors_present_value,premium_annuity\n"
    "62,9,3,2.8\n63,10,3,1.9\n64,11,3,1\n65,12,3,0\n"
)
AVERAGE = {"bases": FACTORS, "members": "entry_age,age,salary\n30,50,1000\n"}
LIFE = {"sex": "m", "age": "45", "rate_pct": "2"}
SCENARIO = {"years": "3", "past_performance_pct": "4"}
COVER = ("spouse_pension", "disability_pension", "child_pension", "contributions")
EXAMPLES = {
    "present-value": LIFE | {"kind": "spouse", "cash_flows": "yes"},
    "annuity": {"table": TABLE, "age": "62", "rate_pct": "25"},
    "annuity-certain": {"years": "2", "rate_pct": "0 25"},
    "basis": {},
    "conversion-rates": LIFE | {"age": "65", "conversion_pct": "6"},
    "conversion-loss": {"savings": "500'000", "conversion_pct": "6", "neutral_pct": "5"},
    "golden-rule": {"conversion_pct": "6", "credit": "25:7; 45:10,5"},
    "risk-premiums": LIFE | dict.fromkeys(COVER, "1000"),
    "legal-quote": {
        "income": "1000",
        "obligations": "600",
        "net_return_pct": "4",
        "minimum_interest_pct": "1",
    },
    "frp4-check": {"on": "31.12.2017", "rate_pct": "3.75", "previous_rate_pct": "3.75"},
    "frp4-bound": {"spot_rate_pct": "0.5"},
    "frp4": {"performance_pct": "4.25", "bond_yield_pct": "2"},
    "frp4-history": {},
    "frp4-scenarios": SCENARIO,
    "frp4-path": SCENARIO | {"performance_pct": "3", "bond_yield_pct": "1", "final_yield_pct": "2"},
    "average-bases": {"rate_pct": "2", "first_age": "50"},
    "average-contribution": AVERAGE,
    "entry-gains": {"bases": FACTORS, "contribution_pct": "12"},
    "average-reserves": AVERAGE | {"contribution_pct": "12"},
    "points-tariff": {"bases": POINTS},
    "points-card": {"bases": POINTS, "history": "age,point_value_chf,contribution_chf\n62,1,100\n"},
}


def split(stated):
    files = {k: SimpleUploadedFile(f"{k}.csv", v.encode()) for k, v in stated.items() if "\n" in v}
    return {key: each for key, each in stated.items() if key not in files}, files


def submit(sample, name, **changes):
    """As the page comes, with the example filled in."""
    client, url = sample.client(ACTUARY), reverse("fund:calculator", args=[name])
    defaults = {each.key: each.default for each in CALCULATORS[name].fields} | {"basis": "sample"}
    stated, files = split(EXAMPLES[name] | changes)
    return client.post(url, defaults | stated | files, headers={"Accept-Language": "de"})


def test_every_calculator_is_listed_and_shows_its_result_in_words(sample):
    listing = sample.client(ACTUARY).get(reverse("fund:calculators")).content.decode()
    for name in CALCULATORS:
        shown = submit(sample, name).context["sections"]
        texts = [str(cell) for each in shown for row in each.rows for cell in row]
        assert f"/{name}/" in listing
        assert texts, name
        assert not [each for each in texts if "_" in each], name


def test_the_page_answers_in_its_language_and_formats(sample):
    page = submit(sample, "conversion-loss").content.decode().replace("&#x27;", "'")

    assert "<dt>Jahresrente</dt><dd><strong>30'000.00<" in page
    assert "<strong>100'000.00<" in page
    assert "<strong>20%<" in page


def test_the_page_takes_a_file_and_does_not_keep_it(sample, settings):
    before = set(settings.HOME.glob("uploads/*"))

    assert "<strong>2.008<" in submit(sample, "annuity").content.decode()  # 1 + 0.72 + 0.288
    assert set(settings.HOME.glob("uploads/*")) == before


@pytest.mark.parametrize(
    ("name", "changes", "field", "cause"),
    [
        ("frp4", {"bond_yield_pct": "101"}, "bond_yield_pct", "nicht zwischen -50 und 100"),
        ("annuity-certain", {"rate_pct": "1 " * 21}, "rate_pct", "höchstens 20 Werte"),
        ("annuity-certain", {"years": "200", "rate_pct": "-50"}, "__all__", "kein brauchbares"),
        ("present-value", {"kind": "orphan"}, "end_age", "braucht diese Angabe"),
        ("annuity", {"table": TABLE + "\n" * 10**6}, "table", "grösser als 1 MB"),
        ("entry-gains", {"bases": FACTORS + "30,1,1\n"}, "__all__", "30 steht auch in Zeile 2"),
    ],
    ids=["range", "count", "overflow", "needed", "size", "row"],
)
def test_a_refusal_stands_at_its_field(sample, name, changes, field, cause):
    assert cause in submit(sample, name, **changes).context["form"].errors[field][0]


def test_the_api_answers_as_the_command_does(sample):
    api = Api(sample.user(ACTUARY))
    sample.run("import", "basis", sample.file("own.csv", TABLE), "--name", "Own")
    life = {"age": 62, "rate_pct": ["25"], "sex": "f", "per_year": 1, "kind": "old-age"}

    by_name = api.post("calculations/", {"type": "present-value", "basis": "Own"} | life)
    by_text = api.post(
        "calculations/", {"type": "annuity", "table": TABLE, "age": 62, "rate_pct": "25"}
    )
    grid = api.post("calculations/", {"type": "golden-rule", "conversion_pct": "7.2"})

    assert [each["figures"]["value"] for each in (by_name, by_text)] == pytest.approx([2.008] * 2)
    assert grid["figures"] == sample.json("actuary", "golden-rule", "--conversion", "7.2")


def test_the_api_takes_no_path(sample):
    api, path = Api(sample.user(ACTUARY)), str(sample.file("own.csv", TABLE))

    api.post("calculations/", {"type": "annuity", "table": path, "age": 62, "rate_pct": "2"}, 422)
    refused = api.post("calculations/", {"type": "basis", "basis": path}, 422)

    assert "unknown basis" in faults(refused)["basis"]
