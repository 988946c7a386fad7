import json

import pytest
from django.db import connection
from django.db.models import F

from tests.accounts.store.tampering import sql, stream_of, tamper
from tests.fund import Refused, chf
from vorsorge.accounts.models import FUND_STREAM, ClosedYear, Head, Placement, StoredEvent
from vorsorge.accounts.store import chain, streams

NO_DATE = {"postgresql": "infinity", "sqlite": "2024-13-45"}[connection.vendor]
NO_MOMENT = {"postgresql": "infinity", "sqlite": "2024-13-45 12:00:00"}[connection.vendor]


@pytest.fixture
def anna(fund, settings):
    """The second of three members, who earn 125.00 on 10,000 in 2024 and save nothing."""
    settings.CHUNK_SIZE = 2
    columns = {"salary": 20_000, "opening_balance": 10_000, "opening_bvg_balance": 4_000}
    _, anna, _ = (fund.join("2024-01-01", **columns) for _ in range(3))
    fund.close_year(2024)
    return anna


def findings(fund, command="verify"):
    with pytest.raises(Refused, match="the ledger is not in order") as refused:
        fund.json(command)
    report = json.loads(refused.value.stdout)
    assert not report["ok"]
    assert all(finding in str(refused.value) for finding in report["findings"])
    return report["findings"]


def about(member, *causes):
    return [f"{member.ahv_number} Muster, Kim: {cause}" for cause in causes]


def caches():
    return [list(model.objects.order_by("pk").values()) for model in (Head, ClosedYear, Placement)]


def test_an_intact_ledger_is_counted_and_added_up(fund, anna):
    # Each member: registered, entered, taken over, its posting, the interest, the closed year.
    assert fund.verify() == {
        "ok": True,
        "members": 3,
        "events": 3 * 6 + 1,
        "posted_balance": "30375.00",
        "posted_bvg_balance": "12150.00",
        "findings": [],
    }


CHANGED = "event #3 does not match its hash: it has been changed"
UNREADABLE = "there are stored figures, but the events are missing or unreadable"
RICHER = '{"type":"taken_over","employment":1,"amount":9000000,"bvg_amount":400000}'


@pytest.mark.parametrize(
    ("change", "versions", "cause"),
    [
        (f"UPDATE event SET payload = '{RICHER}'", "3", CHANGED),
        ("UPDATE event SET value_date = '2023-01-01'", "3", CHANGED),
        ("UPDATE event SET recorded_at = '2020-01-01 00:00:00'", "3", CHANGED),
        ("UPDATE event SET actor = 'someone else'", "3", CHANGED),
        ("UPDATE event SET type = 'transfer_received'", "3", CHANGED),
        ("UPDATE event SET schema_version = 2", "3", CHANGED),
        ("UPDATE event SET hash = 'x'", "3", CHANGED),
        (f"UPDATE event SET value_date = '{NO_DATE}'", "3", UNREADABLE),
        ("DELETE FROM event", "1", "event #1 has been removed"),
        ("DELETE FROM event", "3", "event #3 has been removed"),
        ("DELETE FROM event", "6", "events #6 to #6 have been removed"),
        ("DELETE FROM event", "4, 5, 6", "events #4 to #6 have been removed"),
        ("DELETE FROM event", "1, 2, 3, 4, 5, 6", UNREADABLE),
    ],
)
def test_damaged_events_are_found_and_no_rebuild_hides_them(fund, anna, change, versions, cause):
    tamper(f"{change} WHERE stream = {stream_of(anna)} AND version IN ({versions})")
    before = caches()

    assert findings(fund) == about(anna, cause)
    assert findings(fund, "rebuild") == about(anna, cause)
    assert caches() == before


def test_reordered_events_are_found(fund, anna):
    for old, new in ((3, 99), (4, 3), (99, 4)):
        tamper(
            f"UPDATE event SET version = {new} WHERE stream = %s AND version = {old}",
            stream_of(anna),
        )

    assert findings(fund) == about(anna, CHANGED)


def rehash(stream, version):
    previous, row = streams.events([stream])[stream][version - 2 : version]
    digest = chain.link(previous.hash, *row[:-1])
    tamper("UPDATE event SET hash = %s WHERE stream = %s AND version = %s", digest, stream, version)


@pytest.mark.parametrize(
    ("version", "cause"),
    [
        (2, CHANGED),
        (6, "the events up to #6 are not those that the head recorded"),
    ],
)
def test_an_event_that_was_given_a_matching_hash_is_found_by_what_follows(
    fund, anna, version, cause
):
    stream = stream_of(anna)
    tamper("UPDATE event SET actor = 'x' WHERE stream = %s AND version = %s", stream, version)
    rehash(stream, version)

    assert findings(fund) == findings(fund, "rebuild") == about(anna, cause)


def test_an_event_that_replay_trips_over_is_a_finding(fund, anna):
    stream = stream_of(anna)
    tamper(
        "UPDATE event SET type = 'salary_set', payload = '{}' WHERE stream = %s AND version = 6",
        stream,
    )
    rehash(stream, 6)
    Head.objects.filter(stream=stream).delete()

    (finding,) = findings(fund)
    assert finding.startswith(*about(anna, "an event of type 'salary_set' is damaged"))


@pytest.mark.parametrize(
    "change",
    ["actor = 'x'", "payload = '[]'", f"recorded_at = '{NO_DATE}'", f"value_date = '{NO_DATE}'"],
)
def test_damage_to_the_funds_own_stream_is_found(fund, anna, change):
    tamper(f"UPDATE event SET {change} WHERE stream = {FUND_STREAM}")
    Head.objects.filter(stream=FUND_STREAM).update(hash=b"forces the rules to be read again")

    assert [finding.partition(":")[0] for finding in findings(fund)] == ["the fund"]


def test_a_year_end_cut_off_together_with_its_head_is_found(fund, anna):
    tamper("DELETE FROM event WHERE stream = %s AND version > 4", stream_of(anna))
    Head.objects.filter(stream=stream_of(anna)).delete()
    fund.run("rebuild")

    assert findings(fund) == about(anna, "2024 is closed for the fund but open for this member")


def test_a_member_removed_from_every_table_but_the_persons_is_found(fund, anna):
    for table in ("event", "head", "closed_year", "placement"):
        tamper(f"DELETE FROM {table} WHERE stream = %s", stream_of(anna))

    assert findings(fund) == about(anna, "the person has no events")


STATE = "the stored state differs from the events"
NO_STATE = "the stream has no readable stored state"
LINES = "the stored roll-forwards differ from the events"
PLACEMENTS = "the stored placements differ from the events"


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ("UPDATE head SET state = (SELECT state FROM head WHERE stream = 0)", "state is damaged"),
        ("UPDATE head SET open_year = 2026", STATE),
        ("UPDATE head SET open_year = NULL", STATE),
        ("UPDATE head SET recorded_at = '2020-01-01 00:00:00'", "head does not match"),
        (f"UPDATE head SET recorded_at = '{NO_MOMENT}'", NO_STATE),
        ("DELETE FROM head", NO_STATE),
        ("UPDATE closed_year SET interest = interest + 1, closing = closing + 1", LINES),
        ("UPDATE closed_year SET year = 1900", LINES),
        ("DELETE FROM closed_year", LINES),
        ("UPDATE placement SET plan = 'other'", PLACEMENTS),
        (f"UPDATE placement SET last = '{NO_DATE}'", PLACEMENTS),
        ("DELETE FROM placement", PLACEMENTS),
    ],
)
def test_a_tampered_cache_is_found_and_rebuilt(fund, anna, change, cause):
    before = caches()
    sql(f"{change} WHERE stream = {stream_of(anna)}")

    (finding,) = findings(fund)
    assert finding.startswith(anna.ahv_number)
    assert cause in finding

    assert fund.json("rebuild") == fund.verify()
    assert caches() == before


def test_a_balance_raised_in_the_stored_state_is_found(fund, anna):
    rich = fund.join("2024-01-01", salary=20_000, opening_balance=90_000, opening_bvg_balance=4_000)
    forged = Head.objects.get(stream=stream_of(rich)).state
    Head.objects.filter(stream=stream_of(anna)).update(state=forged)

    assert findings(fund) == about(anna, STATE)
    fund.run("rebuild")
    assert anna.balance("2024-12-31") == chf("10125.00")


@pytest.mark.parametrize("stream", [-5, 1_000_000_000])
def test_figures_of_an_invented_member_are_found_and_removed(fund, anna, stream):
    before = caches()
    line = ClosedYear.objects.filter(stream=stream_of(anna)).values().get()
    ClosedYear.objects.create(**line | {"stream": stream})

    assert findings(fund) == [f"stream {stream}: {UNREADABLE}"]
    fund.run("rebuild")
    assert caches() == before


def test_every_damaged_member_is_named_in_one_pass(fund, anna):
    ClosedYear.objects.update(opening=F("opening") + 1, closing=F("closing") + 1)

    assert len(set(findings(fund))) == 3


def test_all_caches_come_back_from_the_events_alone(fund, anna):
    anna.book("transfer_in", "2024-06-30", amount=10_000, bvg_amount=4_000)
    anna.book("employer_change", "2025-07-01", new_employer="Exemple SA")
    fund.close_year(2025)
    fund.credit("2026-03-31")
    events, shown = (
        StoredEvent.objects.count(),
        fund.run("show", "--all", "--on", "2026-06-30", "--json"),
    )
    report = fund.close_year(2025)
    for model in (Head, ClosedYear, Placement):
        model.objects.all().delete()

    fund.run("rebuild")

    assert fund.event_count() == events
    assert fund.run("show", "--all", "--on", "2026-06-30", "--json") == shown
    assert fund.close_year(2025)["groups"] == report["groups"]
