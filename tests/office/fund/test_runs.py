"""Starting runs, following them, and their results."""

from zipfile import ZipFile

import pytest

from tests.accounts.collective.conftest import points_plan, reset_to
from tests.office.conftest import faults, pk, user
from tests.office.fund.conftest import start
from vorsorge.accounts.models import Head
from vorsorge.office.access import Denied, Identity, Missing
from vorsorge.office.fund import files, overview, runs, starting, tariffs, years
from vorsorge.tasks.models import Run


def test_a_run_is_only_planned_by_its_request_and_a_second_click_takes_it_up(bea, clerk):
    run = start(clerk, "close_year", year=2024)

    assert (run.status, run.done, run.total, run.title) == ("running", 0, 1, "Year-end 2024")
    assert runs.result(clerk, run.id) == runs.Outcome()
    assert start(clerk, "close_year", year=2024).id == run.id
    assert overview.get(clerk).unfinished_runs == [run]


def test_an_interrupted_run_is_resumed_by_whoever_may_start_it(bea, clerk, actuary, request):
    run = start(clerk, "credit", through="30.06.2024")
    request.getfixturevalue("at_once")
    with pytest.raises(Denied):
        starting.resume(actuary, run.id)

    assert starting.resume(clerk, run.id).status == "done"
    assert runs.result(clerk, run.id).postings.total.contributions == 5_427_50 // 2


def test_catching_up_closes_each_year_with_its_own_report(bea, clerk, at_once):
    assert set(faults(starting.start, clerk, "close_year", {"year": 2025})) == {"catch_up"}

    start(clerk, "close_year", year=2025, catch_up=True)

    assert [run.title for run in runs.listing(clerk).items] == ["Year-end 2025", "Year-end 2024"]
    assert [(each.year, each.closing) for each in years.listing(clerk)] == [
        (2024, 56_052_50),
        (2025, 62_107_16),
    ]
    assert years.report(clerk, 2025).plans[0].employers[0].employer_name == "Beispiel AG"


def test_a_preview_books_nothing(fund, bea, clerk, at_once):
    before = fund.event_count()
    run = start(clerk, "close_year", year=2025, dry_run=True)

    assert runs.result(clerk, run.id).year_end.total.closing == 62_107_16
    assert fund.event_count() == before


def test_a_report_as_issued_leaves_out_later_corrections(fund, bea, clerk):
    fund.close_year(2024)
    bea.book("transfer_in", "2024-06-30", amount=10_000, bvg_amount=4_000)

    assert years.issued(clerk, 2024).total.closing == 56_052_50
    assert years.report(clerk, 2024).total.closing == 56_052_50 + 10_062_50
    with pytest.raises(Missing):
        years.report(clerk, 2025)


@pytest.mark.parametrize(
    ("kind", "stated", "field", "cause"),
    [
        ("credit", {}, "through", "needs a value"),
        ("credit", {"through": "2027-01-31"}, "through", "has not begun"),
        ("credit", {"through": "2099-12-31"}, "through", "no legal figures"),
        ("close_year", {"year": 2026, "catch_up": True}, None, "has not ended"),
        ("close_year", {"year": 99_999}, "year", "no legal figures"),
        ("recalculate", {"year": 2024}, "year", "No year is closed"),
        ("statements", {"year": 2024}, "year", "not closed"),
        ("statements", {"year": 2024, "language": "rm"}, "language", "rm"),
        ("value", {"year": 2024}, None, "not closed"),
        ("reset_point_value", {"year": 2024, "plan": "bvg-minimum"}, "plan", "not a points plan"),
        ("ias19", {"year": 2024, "employer": "Niemand AG"}, "employer", "no such employer"),
    ],
)
def test_what_cannot_run_is_refused_and_leaves_no_run(bea, kind, stated, field, cause):
    assert cause in faults(starting.start, user("administrator"), kind, stated)[field]
    assert not Run.objects.exists()


def test_each_role_may_start_its_own_kinds(fund):
    ledger = ["credit", "close_year", "recalculate", "statements"]
    valuing = ["value", "reset_point_value", "ias19"]
    expected = {"clerk": ledger, "actuary": valuing, "auditor": []}
    for role, kinds in expected.items():
        who = user(role)
        assert [form.name for form in starting.forms(who)] == kinds
        for kind in {*ledger, *valuing} - set(kinds):
            with pytest.raises(Denied):
                starting.start(who, kind, {"year": 2024})


def test_failures_are_paged_and_name_nobody_to_an_actuary(fund, bea, clerk, actuary, at_once):
    other = fund.join("2024-01-01")
    Head.objects.filter(stream__gt=0).update(state=b"damaged")
    run = start(clerk, "close_year", year=2024)

    assert (run.status, run.failure_count) == ("failed", 2)
    first = runs.failures(clerk, run.id, size=1)
    assert first.items[0].identity.last_name == "Geheimnis"
    last = runs.failures(actuary, run.id, after=first.next)
    assert ([each.identity for each in last.items], last.next) == ([Identity(pk(other))], None)


def test_the_cause_of_a_failed_statement_is_kept_from_an_actuary(fund, bea, clerk, actuary):
    fund.close_year(2024)
    run = start(clerk, "statements", year=2024)
    Run.objects.filter(pk=run.id).update(failures={pk(bea): "Geheimnis cannot be printed"})

    assert "Geheimnis" in repr(runs.failures(clerk, run.id).items[0].cause)
    assert "Geheimnis" not in repr(runs.failures(actuary, run.id))


def test_statements_come_as_one_file_but_not_for_an_actuary(fund, bea, clerk, actuary, at_once):
    fund.close_year(2024)
    run = start(clerk, "statements", year=2024, language="fr")

    assert runs.result(clerk, run.id).statements.issued == 1
    name, file = files.statements(clerk, run.id)
    with file, ZipFile(file) as bundle:
        assert [bundle.read(each)[:5] for each in bundle.namelist()] == [b"%PDF-"]
    assert name == "statements-2024.zip"
    with pytest.raises(Denied):
        files.statements(actuary, run.id)


def test_a_sound_ledger_has_nothing_to_recalculate(fund, bea, clerk, at_once):
    fund.close_year(2024)

    assert starting.preview_recalculation(clerk, {"year": 2024}).members == 0
    run = start(clerk, "recalculate", year=2024)
    assert (run.total, runs.result(clerk, run.id).postings.members) == (1, 0)


def test_a_point_value_is_previewed_and_then_reset(fund, actuary, at_once):
    fund.plan("points", points_plan())
    fund.join("2020-01-01", born="1980-01-01", plan="points", salary=100_000)
    reset_to(fund, 2020, 1.0)
    fund.close_year(2021)
    asked = {"plan": "POINTS", "year": 2021}

    seen = start(actuary, "reset_point_value", **asked, assets=20_000, dry_run=True)
    reserve = runs.result(actuary, seen.id).reset.active_reserve
    assert len(tariffs.resets(actuary)) == 1
    run = start(actuary, "reset_point_value", **asked, assets=f"{2 * reserve / 100:.2f}")

    found = runs.result(actuary, run.id).reset
    assert (found.previous_point_value, found.point_value) == ("1.00", "2.00")
    assert tariffs.resets(actuary, "points")[-1] == found
    (line,) = tariffs.reserves(actuary, "points", 2021).items
    assert (line.identity.ahv_number, line.amounts["points"]) == (None, reserve)
