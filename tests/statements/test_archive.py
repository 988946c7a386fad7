import errno
import os
from hashlib import sha256

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.fund import Refused
from tests.statements.papers import PROFILE, Paper
from vorsorge.members import people
from vorsorge.rules.errors import Refusal
from vorsorge.statements import archive, issuing
from vorsorge.statements.models import Document
from vorsorge.tasks.kinds import statements


@pytest.fixture
def closed(fund, anna):
    fund.close_year(2025)
    return anna


def test_a_document_is_kept_with_its_hash_and_the_version_that_it_read(papers, closed):
    paper, document = papers.annual(closed), Document.objects.get()

    assert archive.path(document).read_bytes() == paper.path.read_bytes()
    assert document.sha256 == sha256(paper.path.read_bytes()).hexdigest()
    assert document.versions[str(document.person_id)] == len(closed.events())
    assert document.statement.content.roll.closing.plan == 55_979_00
    assert paper.path.name == f"annual-2025-12-31-{closed.ahv_number}-en-1.pdf"


def test_what_happens_after_the_day_is_no_correction(fund, papers, closed, clock):
    first = papers.annual(closed)
    closed.book("salary", "2026-03-01", amount=90_000)
    closed.book("marriage", "2026-04-01")
    closed.book("exit", "2026-06-30")
    clock.set("2027-01-15T09:00")
    fund.close_year(2026)

    assert papers.annual(closed).described == first.described


def test_a_correction_stands_beside_the_old_one_and_says_so(fund, papers, closed, clock):
    old = papers.annual(closed)
    issued = old.path.read_bytes()
    clock.set("2026-12-22T09:00")
    closed.book("transfer_in", "2025-06-30", amount=10_000, bvg_amount=4_000)

    assert papers.run(2025, "--language", "en")["corrected"] == 1

    new = papers.annual(closed)
    assert "replaces the one issued on 20.12.2026" in new.text
    assert new.row("Balance on 31.12.2025")[0] == "66'041.50"
    listed = fund.json("documents", closed.ahv_number, "--out", fund.folder / "all")["documents"]
    assert [(each["edition"], each["superseded"]) for each in listed] == [(2, False), (1, True)]
    assert (fund.folder / "all" / old.path.name).read_bytes() == issued


def test_a_translation_is_the_same_edition_and_is_superseded_with_it(fund, papers, closed):
    assert [papers.annual(closed, language=each).described["edition"] for each in ("de", "fr")] == [
        1,
        1,
    ]

    closed.book("salary", "2025-07-01", amount=90_000)
    papers.annual(closed, language="de")

    flags = [(each.language, each.superseded) for each in archive.documents()]
    assert flags == [("de", False), ("fr", True), ("de", True)]


def test_a_first_profile_is_taken_up_and_later_changes_only_on_request(papers, closed):
    papers.annual(closed)
    papers.record_profile()
    papers.move(closed)
    assert papers.annual(closed).described["edition"] == 2

    papers.record_profile(PROFILE.replace("Erika", "Erna"))
    papers.move(closed, town="Chur")
    assert papers.annual(closed).described["edition"] == 2

    refreshed = papers.annual(closed, 2025, "--refresh")
    assert "8000 Chur" in refreshed.text
    assert "Erna Muster" in refreshed.text
    assert papers.annual(closed, 2025, "--refresh").described["edition"] == 3


def test_a_full_disk_leaves_no_record_and_a_repeat_makes_up_for_it(
    papers, closed, monkeypatch, settings
):
    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full)
        with pytest.raises(Refused, match="No space left"):
            papers.run()

    assert not Document.objects.exists()
    assert not [each for each in settings.HOME.rglob("*") if each.is_file()]
    assert papers.run()["issued"] == 1


def test_an_altered_file_is_never_handed_out(papers, closed):
    issued, document = papers.annual(closed).path.read_bytes(), Document.objects.get()

    archive.path(document).write_bytes(b"something else")
    assert archive.pdf(document) == archive.path(document).read_bytes() == issued

    archive.path(document).unlink()
    document = Document.objects.get()
    document.data["addressee"]["last_name"] = "Anders"
    with pytest.raises(Refusal, match="missing or altered") as refused:
        archive.pdf(document)
    assert os.sep not in str(refused.value)


def test_a_member_does_not_learn_where_the_archive_lies(papers, closed, settings):
    settings.HOME = papers.annual(closed).path  # a file, below which nothing can be written

    with pytest.raises(Refusal, match="cannot be written") as refused:
        archive.pdf(Document.objects.get())

    assert os.sep not in str(refused.value)


def test_the_run_takes_no_query_for_each_member(fund, papers):
    def queries(members):
        fund.import_members([fund.member_row("2025-01-01") for _ in range(members)])
        fund.close_year(2025)
        with CaptureQueriesContext(connection) as captured:
            assert papers.run()["issued"] == members
        return len(captured)

    assert queries(1) == queries(12)


def test_chunks_add_up_and_a_repeat_issues_nothing(fund, papers, monkeypatch):
    monkeypatch.setattr(statements, "CHUNK_SIZE", 2)
    fund.import_members([fund.member_row("2025-01-01") for _ in range(5)])
    fund.join("2026-01-01")
    fund.close_year(2025)

    first, second = papers.run(), papers.run()

    assert (first["issued"], first["files"]) == (5, 5)
    assert (second["issued"], second["unchanged"], second["files"]) == (0, 5, 5)
    assert all("Vorsorgeausweis 2025" in Paper(each).text for each in papers.out.iterdir())


def test_one_member_can_be_chosen(fund, papers, closed):
    fund.join("2025-01-01")

    assert papers.run(2025, "--member", closed.ahv_number)["kind"] == "annual"
    assert len(list(papers.out.iterdir())) == 1


def test_a_folder_that_cannot_be_made_is_refused_before_the_work(fund, closed):
    with pytest.raises(Refused, match="cannot be written"):
        fund.run("statements", 2025, "--out", fund.file("taken", "") / "below")

    assert not Document.objects.exists()


def test_a_preview_archives_nothing(closed, clock):
    statement = issuing.preview(people.find(closed.ahv_number), clock.now().date())

    assert statement.content.roll.opening.plan == 55_979_00
    assert not Document.objects.exists()
