"""The overview, the movements and the payments."""

from datetime import date

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.web.portal.conftest import login, text
from vorsorge.demo.life import ahv_number
from vorsorge.members.models import Person
from vorsorge.office.portal import Point
from vorsorge.web.portal import overview

POINTS = """
supplementary = true
[salary]
threshold = "0"
deduction = "0"
minimum = "0"
[savings]
credits_pct = { 25 = "10" }
[retirement]
child_pct = "0"
[disability]
child_pct = "0"
[points]
interest_pct = "2"
"""
TARIFF = [*([age, 100, 80, 9, 2, 65 - age] for age in range(25, 65)), [65, 0, 0, 17, 2, 0]]
PRIMACY = """
[primacy]
accrual_pct = "1.5"
max_pct = "60"
interest_pct = "2.5"
"""
AVERAGE = """
[average]
contribution_pct = "12"
interest_pct = "4"
bases = [[20, 20.0, 2.5], [40, 15.0, 5.5], [65, 0, 12.7]]
"""


def test_the_overview_gives_and_explains_each_figure(anna):
    page = text(anna.client.get("/portal/"))

    assert "Retirement balance CHF 68'067.21 What has been saved" in page
    # 30,000 grows as in the fixture to 35,802.50, 41,604.03 and 47,314.91.
    assert "Mandatory share (BVG) CHF 47'314.91 What the law alone" in page
    assert "Vested benefit CHF 68'067.21 What goes with you" in page
    assert "a year from 1 May 2050" in page
    assert "2024 56'053" in page
    assert "Today 68'067 68'067 47'315" in page
    for label in ("Disability pension", "Spouse's pension", "Orphan's pension"):
        assert f"{label} CHF" in page


def test_the_chart_has_one_point_a_year_and_joins_past_and_projection():
    points = [
        Point(date(2025, 12, 31), 100_00, 50_00),
        Point(date(2026, 12, 20), 200_00, 60_00),
        Point(date(2026, 12, 31), 210_00, 61_00, projected=True),
        Point(date(2027, 4, 30), 300_00, 70_00, projected=True),
    ]

    chart = overview.chart(points)

    assert chart.count('<th scope="row">') == 3
    assert ">210<" not in chart
    assert ">210<" in overview.chart(points[:3])
    assert overview.chart(points[1:2]) is None


def test_movements_add_up_and_show_their_calculation(anna):
    page = text(anna.client.get("/portal/movements/?year=2025"))

    assert "At the start of the year 56'052.50" in page
    assert "56'052.50 x 1.25% x 360/360 = 700.66" in page
    assert "At the end of the year 62'107.16" in page
    assert "Art. 16 BVG" in page
    assert "Today 68'067.21" in text(anna.client.get("/portal/movements/"))


@pytest.mark.parametrize("path", ["movements", "payments"])
@pytest.mark.parametrize("year", ["1900", "2099", "soon", "9" * 5000])
def test_a_year_without_figures_is_refused(anna, path, year):
    response = anna.client.get(f"/portal/{path}/", {"year": year})

    assert "nothing to show for this year" in text(response, 422)


def test_a_pensioner_sees_each_month(senior):
    senior.book("retirement", "2025-06-30")

    page = text(senior.client.get("/portal/"))
    months = text(senior.client.get("/portal/payments/?year=2025"))

    assert "Your pension CHF 1'094.80 a month CHF 13'137.60 a year" in page
    assert "Expected pension" not in page
    assert "CHF July 1'094.80" in months
    assert "Total 2025 6'568.80" in months


def test_a_widow_sees_her_pension_and_nothing_of_his_account(senior):
    wife = {
        "relative_ahv_number": ahv_number(1, 9),
        "relative_last_name": "Muster",
        "relative_first_name": "Heidi",
        "relative_birth_date": "1962-02-02",
    }
    senior.book("dependant", "1990-05-05", relation="spouse", **wife)
    senior.book("retirement", "2025-06-30")
    client = login(wife["relative_ahv_number"])
    assert "pays you no pension" in text(client.get("/portal/"))

    senior.book("death", "2026-03-10")

    # 60% of 1,094.80 (Art. 21 BVG), for the nine months from April.
    assert "Your pension CHF 656.88 a month" in text(client.get("/portal/"))
    assert "Total 2026 5'911.92" in text(client.get("/portal/payments/"))
    assert "no account of your own" in text(client.get("/portal/movements/"))


def test_a_points_plan_shows_points_and_their_value(fund):
    fund.plan("points", f"{POINTS}tariff = {TARIFF}", valid_from="2026-01-01")
    member = fund.join("2026-01-01")
    member.also_join("2026-01-01", plan="points")

    page = text(login(member.ahv_number).get("/portal/"))

    assert "Point value CHF 1" in page
    assert "Contribution, points a year 8'000.00" in page


@pytest.mark.parametrize(
    ("plan", "target"),
    [
        (PRIMACY, "20'077.50"),  # 25 years at 1.5% of 53,540
        (AVERAGE, "21'416.00"),  # 100% less 1.5% for each of 40 years of age, of 53,540
    ],
)
def test_a_plan_with_a_target_shows_it(fund, plan, target):
    fund.plan("target", plan, valid_from="2026-01-01")
    member = fund.join("2026-01-01", born="1985-12-15", plan="target")

    assert f"Target pension, a year CHF {target}" in text(login(member.ahv_number).get("/portal/"))


def test_a_longer_history_takes_no_more_queries(fund, anna):
    veteran = fund.join("2010-01-01")
    for year in range(2011, 2020):
        veteran.book("salary", f"{year}-01-01", amount=80_000 + year)
    fund.close_year(2025)

    def queries(client, path):
        client.get(path)
        with CaptureQueriesContext(connection) as made:
            client.get(path)
        return len(made)

    client = login(veteran.ahv_number)
    for path in ("/portal/", "/portal/movements/", "/portal/payments/", "/portal/documents/"):
        assert queries(client, path) == queries(anna.client, path)


def test_everyone_in_the_sample_has_pages(sample):
    for person in Person.objects.all():
        client = login(person.ahv_number)
        for path in ("", "movements/"):
            assert "None" not in text(client.get(f"/portal/{path}")), (person.pk, path)


def test_a_points_members_movements_show_the_points(fund):
    fund.plan("points", f"{POINTS}tariff = {TARIFF}", valid_from="2026-01-01")
    member = fund.join("2026-01-01")
    member.also_join("2026-01-01", plan="points")

    page = text(login(member.ahv_number).get("/portal/movements/"))

    assert "Points earned 2026" in page
    assert "8'000.00" in page.partition("Yearly contribution in points 2026")[2]
