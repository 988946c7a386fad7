from datetime import date

import pytest
from django.db import connection

from tests.accounts.store.tampering import sql, stream_of
from tests.fund import Refused, chf
from vorsorge.accounts.domain.cases.entry import TransferReceived
from vorsorge.accounts.domain.state import Inconsistent
from vorsorge.accounts.models import Head, StoredEvent
from vorsorge.accounts.store import codec


def in_centimes(old):
    return {"employment": 1, "amount": old["francs"] * 100, "share": old["share"]}


def share_renamed(old):
    return {"employment": 1, "amount": old["amount"], "bvg_amount": old["share"]}


def test_a_payload_is_upgraded_step_by_step_from_its_own_version(monkeypatch):
    monkeypatch.setattr(TransferReceived, "schema", 3)
    monkeypatch.setitem(codec.UPGRADES, ("transfer_received", 1), in_centimes)
    monkeypatch.setitem(codec.UPGRADES, ("transfer_received", 2), share_renamed)

    first = codec.decode("transfer_received", 1, '{"francs":12,"share":300}')
    second = codec.decode("transfer_received", 2, '{"amount":1200,"share":300}')

    assert first == second == TransferReceived(employment=1, amount=1_200, bvg_amount=300)


def test_events_of_an_older_release_are_read_and_stay_as_they_are(fund, monkeypatch):
    anna = fund.join("2024-01-01", salary=20_000)
    with monkeypatch.context() as older:
        encode, old = codec.encode, '{"francs":10000,"share":400000}'
        older.setattr(
            codec, "encode", lambda event: old if type(event) is TransferReceived else encode(event)
        )
        anna.book("transfer_in", "2024-06-30", amount=10_000, bvg_amount=4_000)
    monkeypatch.setattr(TransferReceived, "schema", 2)
    monkeypatch.setitem(
        codec.UPGRADES, ("transfer_received", 1), lambda old: share_renamed(in_centimes(old))
    )

    fund.run("rebuild")
    anna.book("transfer_in", "2024-12-31", amount=100, bvg_amount=0)

    assert anna.balance("2024-12-31") == chf("10162.50")  # with half a year at 1.25% on 10,000
    assert fund.verify()["ok"]
    stored = StoredEvent.objects.filter(type="transfer_received").order_by("version")
    assert [each.schema_version for each in stored] == [1, 2]
    assert stored[0].payload == old


def test_events_of_a_later_release_are_refused(fund, monkeypatch):
    anna = fund.join("2024-01-01")
    with monkeypatch.context() as later:
        later.setattr(TransferReceived, "schema", 99)
        later.setattr(codec, "STATE_FORMAT", 99)
        anna.book("transfer_in", "2024-06-30", amount=10_000, bvg_amount=4_000)

    for command in (["show", anna.ahv_number, "--on", "2024-12-31"], ["close-year", 2024]):
        with pytest.raises(Refused, match="'transfer_received', version 99, needs a later release"):
            fund.run(*command)


@pytest.mark.parametrize(
    ("type_", "version", "payload", "cause"),
    [
        ("not_invented_yet", 1, "{}", "needs a later release"),
        ("transfer_received", 1, '{"employment":1', "is damaged"),
        ("transfer_received", 1, '{"employment":1,"amount":1.5,"bvg_amount":0}', "is damaged"),
        ("transfer_received", 1, '{"employment":1,"amount":1,"bvg_amount":0,"x":1}', "is damaged"),
        ("transfer_received", 0, "{}", "is damaged"),
    ],
)
def test_a_payload_that_cannot_be_understood_is_never_guessed_at(type_, version, payload, cause):
    with pytest.raises(Inconsistent, match=cause):
        codec.decode(type_, version, payload)


@pytest.mark.parametrize(
    ("write", "balance"),
    [
        (lambda fund, anna: fund.close_year(2024), "10125.00"),
        (
            lambda fund, anna: anna.book("transfer_in", "2024-12-31", amount=5, bvg_amount=0),
            "10130.00",
        ),
        (lambda fund, anna: fund.run("rebuild"), "10125.00"),
    ],
    ids=["year-end", "booking", "rebuild"],
)
def test_a_state_in_an_old_format_is_replayed_and_renewed_by_the_next_write(fund, write, balance):
    anna = fund.join("2024-01-01", salary=20_000, opening_balance=10_000, opening_bvg_balance=0)
    head = Head.objects.filter(stream=stream_of(anna))
    head.update(state_format=codec.STATE_FORMAT - 1, state=b"as an earlier release wrote it")
    assert anna.balance("2024-12-31") == chf("10125.00")
    assert fund.verify()["ok"]

    write(fund, anna)

    assert head.get().state_format == codec.STATE_FORMAT
    assert anna.balance("2024-12-31") == chf(balance)
    assert fund.verify()["ok"]


def test_an_auditor_can_add_up_payloads_in_sql(fund):
    for balance in (10_000, 1_010):
        fund.join("2024-01-01", opening_balance=balance, opening_bvg_balance=0)
    fund.close_year(2024)
    interest = {
        "postgresql": "(payload #>> '{amounts,plan,interest}')::bigint",
        "sqlite": "json_extract(payload, '$.amounts.plan.interest')",
    }[connection.vendor]

    total = sql(
        f"SELECT sum({interest}) FROM event WHERE type = 'posted' AND value_date = %s",
        date(2024, 12, 31),
    )

    assert total == [(125_00 + 12_63,)]
