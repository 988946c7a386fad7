"""Assets, stored valuations of both kinds, and their files."""

from io import BytesIO
from zipfile import ZipFile

import pytest
from django.core.files.base import ContentFile

from tests.office.conftest import faults, pk, user
from tests.office.fund.conftest import start
from tests.valuation import small
from vorsorge.exchange.tables.files import sheets
from vorsorge.office.access import Denied, Missing
from vorsorge.office.fund import files, ias19, inputs, overview, runs, starting, valuations


@pytest.fixture
def closed(fund, bea, actuary, at_once):
    fund.close_year(2024)
    inputs.record_assets(actuary, {"year": 2024, "available": "100'000"})


def valued(actuary, kind, **stated):
    file = ContentFile(inputs.template(actuary, "ias19").encode(), "ias19.toml")
    assumptions = inputs.read_document(actuary, file) if kind == "ias19" else None
    run = start(actuary, kind, assumptions, year=2024, **stated)
    return runs.result(actuary, run.id).valuation_id


def text_of(export):
    with ZipFile(BytesIO(export.content)) as book:
        return b"".join(map(book.read, book.namelist())).decode()


def test_later_assets_supersede_earlier_ones(closed, actuary, clerk):
    assert inputs.record_assets(actuary, {"year": 2024, "available": 90_000})
    assert not inputs.record_assets(actuary, {"year": 2024, "available": 90_000})

    listed = [(each.available, each.superseded) for each in inputs.assets(clerk)]
    assert listed == [(90_000_00, False), (100_000_00, True)]
    assert (
        "not ended" in faults(inputs.record_assets, actuary, {"year": 2026, "available": 1})[None]
    )
    with pytest.raises(Denied):
        inputs.record_assets(user("auditor"), {"year": 2024, "available": 1})


def test_the_overview_has_each_years_latest_valuation(closed, actuary):
    first, second = valued(actuary, "value"), valued(actuary, "value", assets=70_000)

    (shown,) = overview.get(actuary).valuations
    assert (shown.id, shown.assets, shown.active_capital) == (second, 70_000_00, 56_052_50)
    assert shown.coverage_pct == round(100 * 70_000_00 / shown.required_capital, 2)
    assert valuations.get(actuary, first).summary.superseded
    assert [each.sample for each in inputs.bases(actuary)] == [True]


def test_an_ias19_trial_stores_no_assumptions(closed, bea, actuary):
    trial = valued(actuary, "ias19", trial=True)
    assert inputs.assumptions(actuary) == []
    valued(actuary, "value")  # an employer's share of the assets follows its capital
    own = valued(actuary, "ias19", employer="beispiel ag")

    listed = [(each.id, each.trial, each.employer_name) for each in ias19.listing(actuary)]
    assert listed == [(trial, True, None), (own, False, "Beispiel AG")]
    assert [each.employer_name for each in inputs.assumptions(actuary)] == ["Beispiel AG"]
    assert ias19.get(actuary, own).summary.plan_assets == 100_000_00
    assert ias19.projection(actuary, own, pk(bea)).identity.last_name is None
    with pytest.raises(Missing):
        valuations.get(actuary, own)


@pytest.mark.parametrize("kind", ["value", "ias19"])
def test_an_actuarys_files_name_nobody(fund, bea, actuary, clerk, at_once, kind):
    small.pensioner(fund, since="2024-01-01")
    fund.close_year(2024)
    inputs.record_assets(actuary, {"year": 2024, "available": 500_000})
    number = valued(actuary, kind)

    named, nameless = (files.workbook(who, number) for who in (clerk, actuary))
    assert "Geheimnis" in text_of(named)
    for secret in ("Geheimnis", "Muster", bea.ahv_number):
        assert secret not in text_of(nameless)
    (path := fund.folder / nameless.name).write_bytes(nameless.content)
    members, pensions = ([each.cells for each in sheet.records()] for sheet in sheets(path)[2:4])
    line = dict(zip(map(str, members[1]), map(str, members[2]), strict=True))
    assert (line["Person no."], line["Balance"]) == (str(pk(bea)), "56052.5")
    assert len(pensions) == 3
    assert files.pdf(actuary, number).content.startswith(b"%PDF")
    assert files.document(actuary, number)["valuation"] == number


@pytest.mark.parametrize("kind", ["value", "ias19"])
def test_a_repeat_confirms_a_valuation_whatever_was_booked_since(closed, bea, actuary, kind):
    number = valued(actuary, kind)
    bea.book("transfer_in", "2024-06-30", amount=10_000, bvg_amount=4_000)

    found = runs.result(actuary, starting.repeat(actuary, number).id)
    assert (found.valuation_id, found.differences) == (number, [])
