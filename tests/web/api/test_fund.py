"""The fund's side, with transactions that really commit, as runs in the background need."""

import threading
from decimal import Decimal

import pytest

from tests.web.table import ACTUARY, APPROVER, CLERK

pytestmark = pytest.mark.usefixtures("commits")


def finished(client, response, result="runs/{}/result/"):
    assert response.status_code == 202, response.content
    for thread in threading.enumerate():
        if thread.name == "run":
            thread.join(120)
    run = client.get(response["Location"])
    assert (run["status"], run["done"], run["failure_count"]) == ("done", run["total"], 0)
    return client.get(result.format(run["id"]))


def test_a_valuation_is_a_run_that_the_same_key_starts_once(api):
    actuary, order = api(ACTUARY), {"type": "value", "year": 2025}
    before = len(actuary.all("valuations/", year=2025))
    assert actuary.post("assets/", {"year": 2025, "available": "7654321.05"})["changed"]

    started = actuary.send("post", "runs/", order, key="k")
    result = finished(actuary, started)
    again = actuary.send("post", "runs/", order, key="k")

    assert (again.status_code, again["Location"]) == (202, started["Location"])
    assert len(actuary.all("valuations/", year=2025)) == before + 1
    found = actuary.get(f"valuations/{result['valuation_id']}/")
    assert found["summary"]["assets"] == "7654321.05"
    assert "7654321.05" in [
        cell for each in found["tables"] for row in each["rows"] for cell in row
    ]
    parts = ("active_capital", "pensioner_capital", "provisions")
    required = sum(Decimal(found["summary"][each]) for each in parts)
    assert found["summary"]["coverage_pct"] == pytest.approx(765432105 / float(required), abs=0.01)


def test_an_approved_rate_for_a_closed_year_corrects_it_in_a_run(api):
    def interest():
        return Decimal(clerk.get("years/2025/")["total"]["interest"])

    clerk, rate = api(CLERK), {"plan": "comfort", "year": 2025, "rate_pct": "4.125"}
    before, issued = interest(), clerk.get("years/2025/issued/")
    preview = finished(
        clerk, clerk.send("post", "board-rates/preview/", rate), "board-rates/preview/{}/"
    )
    proposed = finished(clerk, clerk.send("post", "board-rates/", rate), "board-rates/runs/{}/")
    assert preview["rates"][0]["after_pct"] == "4.125"
    assert interest() == before

    finished(clerk, api(APPROVER).send("post", f"approvals/{proposed['id']}/approve/", {}, key="k"))

    assert interest() > before
    assert clerk.get("years/2025/issued/") == issued
    assert clerk.all("board-rates/", plan="comfort")[0]["rate_pct"] == "4.125"
