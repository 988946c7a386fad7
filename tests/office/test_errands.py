import fcntl
from datetime import date

import pytest
from django.db import OperationalError
from django.utils import translation

from tests.office.conftest import pk, user
from vorsorge.accounts.store import streams
from vorsorge.members.models import Employer
from vorsorge.office import background, errands
from vorsorge.office.access import Denied, Missing, User
from vorsorge.office.errands import errand
from vorsorge.office.fund import checks, runs
from vorsorge.office.models import AccessRecord, Profile
from vorsorge.office.roles import Right
from vorsorge.rules.errors import Refusal
from vorsorge.tasks import dispatch
from vorsorge.tasks import errands as stored
from vorsorge.tasks.models import Chunk, Run

DAY = date(2026, 6, 30)
TROUBLE = []


@errand("hire", "Hiring", Right.BOOK, writes=True)
def hire(_user: User, name: str) -> int:
    Employer.objects.create(name=name, key=f"{name}{Employer.objects.count()}")
    if TROUBLE:
        raise TROUBLE.pop()
    return Employer.objects.filter(name=name).count()


@errand("count", "Counting", Right.READ_FUND)
def count(who: User) -> list[tuple[int, int]]:
    watched = (runs.listing(who).items[0] for _ in streams.in_chunks(streams.member_heads()))
    return [(each.done, each.total) for each in watched]


@pytest.fixture
def held(fund, monkeypatch):
    """Errands are planned, and then wait for the test to call this."""
    monkeypatch.setattr(background, "launch", lambda *runs: None)
    return lambda run_id: dispatch.launch(Run.objects.get(pk=run_id))


def test_a_report_is_for_those_who_may_read_what_its_asker_may(fund, clerk):
    member = fund.join("2026-01-01")
    streams.member_heads().update(hash=bytes(32))
    actuary, verified = user("actuary"), checks.verify.start(clerk)
    named, unnamed = (checks.compare.start(each, DAY) for each in (clerk, actuary))

    auditor = user("auditor")
    (finding,) = checks.verify.report(auditor, verified).findings
    assert finding.identity.last_name == "Muster"
    assert AccessRecord.objects.filter(actor=auditor.profile.actor, person=pk(member)).exists()
    assert checks.compare.report(clerk, unnamed).members == 1
    for who in (actuary, user("member", person_id=pk(member))):
        with pytest.raises(Denied):
            checks.compare.report(who, named)
    assert [each.has_result for each in runs.listing(actuary, kind="compare").items] == [
        True,
        False,
    ]
    with pytest.raises(Missing):
        checks.verify.report(clerk, named)


def test_progress_is_told_while_it_works(fund, clerk, settings):
    settings.CHUNK_SIZE = 2
    for _ in range(3):
        fund.join("2026-01-01")

    assert count.report(clerk, run_id := count.start(clerk)) == [(0, 3), (2, 3)]
    assert (runs.get(clerk, run_id).done, runs.get(clerk, run_id).status) == (3, "done")


def test_what_is_cut_short_or_arrives_twice_is_written_once(clerk, held):
    run_id = hire.start(clerk, "Neu AG")
    assert hire.start(clerk, "Neu AG") == run_id
    TROUBLE.append(OperationalError())
    with pytest.raises(OperationalError):
        held(run_id)
    with (stored.folder(run_id) / "lock").open() as lock:  # another process is at it
        fcntl.flock(lock, fcntl.LOCK_EX)
        held(run_id)
    with pytest.raises(Refusal, match="not over yet"):
        hire.report(clerk, run_id)

    held(run_id)
    stored.do(Run.objects.get(pk=run_id))

    assert hire.report(clerk, run_id) == Employer.objects.filter(name="Neu AG").count() == 1


def test_a_refusal_undoes_the_work_and_is_hidden_from_an_actuary(clerk):
    TROUBLE.append(Refusal("Anna Muster has left"))
    run_id = hire.start(clerk, "Neu AG")

    assert not Employer.objects.filter(name="Neu AG").exists()
    assert runs.get(clerk, run_id).status == "failed"
    assert runs.failures(clerk, run_id).items[0].cause == "Anna Muster has left"
    assert "Muster" not in runs.failures(user("actuary"), run_id).items[0].cause


def test_a_refusal_is_kept_no_longer_than_a_result(clerk, clock):
    TROUBLE.append(Refusal("Anna Muster has left"))
    run_id = hire.start(clerk, "Neu AG")
    assert "Muster" not in str([*Run.objects.values(), *Chunk.objects.values()])

    clock.set("2026-12-27T12:01")
    stored.forget_old()

    with pytest.raises(Refusal, match="the cause is no longer kept"):
        hire.report(clerk, run_id)


def test_it_is_done_in_the_askers_language_and_not_for_a_changed_login(clerk, held):
    with translation.override("de"):
        run_id = hire.start(clerk, "Neu AG")
    Profile.objects.filter(user=clerk).update(role="approver")
    held(run_id)

    assert "seither" in errands.failure_of(Run.objects.get(pk=run_id))
    assert not Employer.objects.filter(name="Neu AG").exists()


def test_results_are_removed_after_a_week(clerk, clock):
    run_id = count.start(clerk)
    clock.set("2026-12-27T11:59")
    assert stored.forget_old() == 0
    clock.set("2026-12-27T12:01")
    assert stored.forget_old() == 1
    with pytest.raises(Refusal, match="kept for 7 days"):
        count.report(clerk, run_id)
