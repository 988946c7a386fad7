from datetime import UTC, date, datetime
from hashlib import sha256

from tests.accounts.store.tampering import stream_of
from vorsorge.accounts.models import Head, StoredEvent
from vorsorge.accounts.store import chain


def test_the_format_of_the_hash_is_fixed():
    r"""The expected value is from sha256sum, over 32 zero bytes and this text in UTF-8:

    7\n1\nregistered\n1\n2024-01-01\n2024-07-01T10:00:00.000005Z\n4\nJürg\n{"sex":"f"}
    """
    moment = datetime.fromisoformat("2024-07-01T12:00:00.000005+02:00")
    columns = (7, 1, "registered", 1, date(2024, 1, 1), moment, "Jürg", '{"sex":"f"}')

    assert (
        chain.link(chain.GENESIS, *columns).hex()
        == "42995230b07d831f23419ad553159a39422b4bf4bb98e260277da71b3bde20df"
    )


def test_an_auditor_can_recompute_a_chain_that_several_commands_wrote(fund):
    anna = fund.join("2024-01-01")
    anna.book("transfer_in", "2024-06-30", amount=10_000, bvg_amount=4_000)
    fund.close_year(2024)
    events = list(StoredEvent.objects.filter(stream=stream_of(anna)).order_by("version"))

    digest = bytes(32)
    for each in events:
        moment = each.recorded_at.astimezone(UTC).isoformat(timespec="microseconds")
        fields = [each.stream, each.version, each.type, each.schema_version, each.value_date]
        fields += [moment.replace("+00:00", "Z"), len(each.actor), each.actor, each.payload]
        digest = sha256(digest + "\n".join(map(str, fields)).encode()).digest()
        assert each.hash == digest

    assert len({each.recorded_at for each in events}) == 3
    assert Head.objects.get(stream=stream_of(anna)).hash == digest


def test_recorded_times_never_run_backwards_when_the_clock_does(fund, clock):
    anna = fund.join("2024-01-01")
    clock.set("2026-12-19T12:00")

    anna.book("salary", "2024-07-01", amount=90_000)

    salary_set = StoredEvent.objects.filter(stream=stream_of(anna)).latest("version")
    assert salary_set.value_date == date(2024, 7, 1)
    assert salary_set.recorded_at.date() == date(2026, 12, 20)
