"""The sample fund, which has something in nearly every table, moves to a new installation."""

from django.apps import apps
from django.db import connection

from tests.custody.moving import elsewhere
from tests.web.staff import cases
from vorsorge.accounts.store import guards
from vorsorge.members import people
from vorsorge.members.models import Person
from vorsorge.office.privacy import dossier
from vorsorge.web.dossier import packed


def everything(home):
    rows = {
        model._meta.db_table: list(model._base_manager.order_by("pk").values_list())
        for model in apps.get_models(include_auto_created=True)
    }
    lasting = [home / "secret-key", *home.glob("documents/**/*.pdf"), *home.glob("uploads/*/*")]
    return rows | {each.relative_to(home): each.read_bytes() for each in lasting}


def test_a_restored_fund_is_the_same_to_the_last_byte_and_goes_on(sample, settings):
    cases.a_document(sample)
    cases.an_upload(sample)
    sample.run("backup", backup := sample.folder / "fund.backup")
    before, audit = everything(settings.HOME), sample.verify()
    assert any(str(each).endswith(".pdf") for each in before)
    assert before["journal_closing"]

    with elsewhere(sample.folder, settings):
        assert sample.json("restore", backup) == audit

        assert everything(settings.HOME) == before
        assert not guards.missing()
        assert not connection.in_atomic_block
        newcomer = sample.join("2026-12-01", ahv_number="756.1234.5678.97")
        assert people.find(newcomer.ahv_number).pk > before["members_person"][-1][0]


def test_everyone_in_the_sample_can_be_exported(sample):
    for person in Person.objects.all():
        found = dossier.of(person)

        assert found.events
        assert packed(found)[1]
