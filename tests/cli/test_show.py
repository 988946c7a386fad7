import json
import re

import pytest

from tests.accounts.arithmetic import brought
from tests.fund import chf

MARKUP = "[bold]Muster[/red] :smile: <b>"


@pytest.fixture
def kim(fund):
    fund.plan("plus", '[savings]\ncredits_pct = "20"\ninterest_pct = { 2024 = "2" }')
    kim = fund.join("2023-01-01", **brought(50_000, 30_000))
    kim.book("plan_change", "2024-04-01", new_plan="plus")
    kim.also_join("2024-09-15", employer="Exemple SA", salary=25_000)
    fund.close_year(2024)
    kim.book("transfer_in", "2023-06-30", amount=10_000, bvg_amount=4_000)
    return kim


def test_json_has_a_dotted_number_and_amounts_as_strings(fund):
    fund.join("2025-01-01", ahv_number="7561234567897")

    shown = fund.json("show", "7561234567897", "--on", "31.12.2025")

    assert (
        shown.items()
        >= {
            "ahv_number": "756.1234.5678.97",
            "last_name": "Muster",
            "status": "active",
            "insured_salary": "53540.00",
            "bvg_salary": "53540.00",
            "balance": "5354.00",
            "bvg_balance": "5354.00",
            "retirement_date": "2050-05-01",
        }.items()
    )


def test_without_a_date_it_is_today_in_zurich(fund, clock):
    kim = fund.join("2025-01-01")
    clock.set("2026-07-01T00:30")

    assert fund.json("show", kim.ahv_number)["on"] == "2026-07-01"


def test_all_prints_one_object_a_line_for_those_who_have_entered(fund, settings):
    settings.CHUNK_SIZE = 2
    members = [fund.join(day) for day in ("2024-01-01", "2025-01-01", "2025-06-30", "2025-07-01")]

    lines = fund.run("show", "--all", "--on", "2025-06-30", "--json").splitlines()

    assert [json.loads(line) for line in lines] == [each.show("2025-06-30") for each in members[:3]]


@pytest.mark.parametrize("on", ["2023-06-30", "2024-10-15", "2024-12-31", "2026-02-28"])
def test_the_explanation_leads_from_nothing_to_the_figures_shown(kim, on):
    shown, reached = kim.show(on, "--explain"), {}

    for section in shown["explanation"]:
        if section["account"] in ("plan", "shadow"):
            key = section["account"], section["employment"]
            assert chf(section["opening"]) == reached.get(key, 0)
            assert not [item for item in section["items"] if "Difference" in item["title"]]
            reached[key] = reached.get(key, 0) + sum(chf(it["amount"]) for it in section["items"])
            assert chf(section["closing"]) == reached[key]

    for account, figure in (("plan", "balance"), ("shadow", "bvg_balance")):
        assert sum(reached[key] for key in reached if key[0] == account) == chf(shown[figure])


def test_the_explanation_names_rates_days_and_articles(fund, kim):
    text = fund.run("show", kim.ahv_number, "--on", "2025-06-30", "--explain")

    for expected in (
        "54'275.00 x 10% x 360/360 = 5'427.50",
        "54'275.00 x 20% x 270/360 = 8'141.25",
        "34'000.00 x 1% x 180/360 = 170.00",
        "salary 80'000.00, less 25'725.00",
        "raised to the minimum",
        "the board's rate",
        "interim rate",
        "Art. 8 BVG",
        "Art. 16 BVG",
        "Art. 15 para 2 BVG",
    ):
        assert expected in text


def test_the_explanation_points_to_the_events_that_posted_each_amount(kim):
    events = {event["version"]: event for event in kim.events()}
    shadow = next(
        section
        for section in kim.show("2023-12-31", "--explain")["explanation"]
        if section["account"] == "shadow"
    )

    for item in shadow["items"]:
        posted = (events[number]["details"]["amounts"]["shadow"] for number in item["postings"])
        assert sum(chf(amounts[item["kind"]]) for amounts in posted) == chf(item["amount"])
    facts = {events[number]["type"] for item in shadow["items"] for number in item["facts"]}
    assert facts == {"entered", "taken_over", "transfer_received"}


def test_the_explanation_says_why_a_salary_insures_nothing(fund):
    kim = fund.join("2025-01-01", salary=22_000)

    assert "22'680.00" in fund.run("show", kim.ahv_number, "--on", "2025-12-31", "--explain")


def test_the_history_keeps_both_times_the_actor_and_what_was_reversed(fund, clock):
    kim = fund.join("2025-01-01")
    clock.set("2026-12-21T09:00")
    reference = kim.book("salary", "2025-07-01", amount="90000.50")
    clock.set("2026-12-22T09:00")
    kim.reverse(reference)

    (salary,) = kim.events("salary_set")
    assert (salary["value_date"], salary["recorded_at"][:16]) == ("2025-07-01", "2026-12-21T09:00")
    assert (salary["reference"], salary["details"]["salary"]) == (reference, "90000.50")
    assert salary["reversed"]
    assert salary["actor"]
    assert "salary_set (reversed)" in fund.run("history", kim.ahv_number)
    assert "reversed" not in fund.run("history", kim.ahv_number, "--known-at", "2026-12-21")
    assert not re.search(r"Muster|Kim|756\.", json.dumps(kim.events()))


def test_names_that_look_like_markup_stay_text(fund):
    fund.plan("own")
    kim = fund.join("2025-01-01", plan="own", last_name=MARKUP, employer="[/x] AG")
    report = fund.run("close-year", 2025)

    assert "[/x] AG" in report
    assert kim.show("2025-12-31")["last_name"] == MARKUP
    for command in (
        ("show", kim.ahv_number, "--explain"),
        ("show", "--all"),
        ("history", kim.ahv_number),
        (
            "book",
            "transfer-in",
            kim.ahv_number,
            "--date=2025-06-30",
            "--amount=900",
            "--bvg-amount=0",
        ),
        ("set-rate", "own", 2025, "3"),
    ):
        assert MARKUP in fund.run(*command)
