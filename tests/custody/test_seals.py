"""A forger who owns the database and knows the product, against the auditor's seal."""

from hashlib import sha256

import pytest
from django.db import connection

from tests.fund import Refused
from vorsorge.accounts.models import ClosedYear, Head, Placement, Receipt, StoredEvent
from vorsorge.accounts.seals import sealing
from vorsorge.accounts.seals.models import Part, Seal
from vorsorge.accounts.store import bulk, chain, guards, streams
from vorsorge.members import people


class Sealed:
    def __init__(self, fund):
        self.fund, self.file = fund, fund.folder / "seal.txt"
        fund.join("2025-01-01")
        self.anna = fund.join("2025-01-01", first_name="Anna")
        fund.join("2025-01-01")
        self.person = people.find(self.anna.ahv_number)
        self.closing = fund.close_year(2025)
        for amount in (1_000, 2_000):
            self.anna.book("transfer_in", "2026-03-31", amount=amount, bvg_amount=0)
        self.digest = fund.json("seal", "--out", self.file)["digest"]

    def forge(self, change, *, reseal):
        """Chains the changed events anew, and leaves caches and triggers as they should be."""
        stream = self.person.pk
        rows, digest = [], chain.GENESIS
        for version, row in enumerate(change(streams.events([stream])[stream]), start=1):
            digest = chain.link(digest, stream, version, *row[2:-1])
            rows.append(row._replace(version=version, hash=digest))
        _drop_triggers()
        for model in (StoredEvent, Head, ClosedYear, Placement, Receipt):
            model.objects.filter(stream=stream).delete()
        bulk.insert(StoredEvent, rows)
        if not rows:
            self.person.delete()
        self.fund.run("rebuild")
        if reseal:
            Part.objects.all().delete()
            Seal.objects.all().delete()
            sealing.make("forger", 2025)
        _put_triggers_back()

    def findings(self, *options):
        with pytest.raises(Refused) as refused:
            self.fund.run("verify", *options)
        return str(refused.value).splitlines()[1:]


def _drop_triggers():
    with connection.cursor() as cursor:
        connection.check_constraints()
        for table in ("event", "seal", "seal_part"):
            if connection.vendor == "postgresql":
                cursor.execute(f"DROP TRIGGER {table}_is_append_only ON {table}")
            else:
                for name in ("update", "delete", "replace"):
                    cursor.execute(f"DROP TRIGGER {table}_refuses_{name}")


def _put_triggers_back():
    connection.check_constraints()
    guards.install()


def edited(rows):
    return [row._replace(payload=row.payload.replace("200000", "900000")) for row in rows]


def reordered(rows):
    assert [row.type for row in rows[-4:]] == [rows[-4].type, "posted"] * 2
    return [*rows[:-4], *rows[-2:], *rows[-4:-2]]


FORGERIES = {
    "edited": (edited, "are not those in the seal"),
    "reordered": (reordered, "are not those in the seal"),
    "removed": (lambda rows: [*rows[:-4], *rows[-2:]], "has been removed"),
    "last removed": (lambda rows: rows[:-2], "has been removed"),
    "member removed": (lambda rows: [], "has been removed"),
}


@pytest.fixture
def sealed(fund, settings):
    settings.CHUNK_SIZE = 3
    return Sealed(fund)


@pytest.mark.parametrize(("change", "cause"), FORGERIES.values(), ids=FORGERIES)
def test_a_perfect_forgery_is_found_by_the_kept_seal_alone(sealed, change, cause):
    who = f"stream {sealed.person.pk}" if change is FORGERIES["member removed"][0] else "Anna"

    sealed.forge(change, reseal=True)

    assert sealed.fund.verify()["ok"]
    (named,) = sealed.findings("--seal", sealed.file)
    assert who in named
    assert cause in named
    (unnamed,) = sealed.findings("--seal", sealed.digest)
    assert f"no seal has the digest {sealed.digest}" in unnamed


def test_a_forger_who_leaves_the_stored_seal_is_found_without_the_auditor(sealed):
    sealed.forge(edited, reseal=False)

    (finding,) = sealed.findings()
    assert "Anna" in finding
    assert sealed.findings("--seal", sealed.digest) == [finding]


def test_a_stored_seal_cannot_keep_its_digest_for_other_hashes(sealed):
    sealed.forge(edited, reseal=False)
    _drop_triggers()
    kept = Seal.objects.get(digest=sealed.digest)
    kept.parts.all().delete()
    sealing.make("forger").parts.update(seal=kept)
    Seal.objects.filter(parts=None).delete()
    _put_triggers_back()

    assert sealed.findings("--seal", sealed.digest) == [
        f"the fund: the stored seal {sealed.digest[:8]} has been changed"
    ]


def test_later_events_and_corrections_break_no_seal(sealed):
    sealed.anna.reverse(sealed.anna.book("salary", "2025-07-01", amount=90_000))
    sealed.fund.join("2025-03-01")
    sealed.fund.run("rebuild")
    copied = " ".join(sealed.closing["seal"][at : at + 8] for at in range(0, 64, 8)).upper()

    told = sealed.fund.run("verify", "--seal", copied, "--seal", sealed.file)

    assert f"The seal {sealed.closing['seal']} holds." in told
    assert f"The seal {sealed.digest} holds." in told


def test_the_digest_is_that_of_a_file_of_every_streams_last_hash(sealed):
    ends = {row.stream: row for row in StoredEvent.objects.order_by("stream", "version")}
    lines = [f"{key} {row.version} {bytes(row.hash).hex()}" for key, row in ends.items()]

    assert sealed.file.read_text().splitlines()[1:] == lines
    assert len(lines) == 4
    assert sha256(sealed.file.read_bytes()).hexdigest() == sealed.digest
    assert sealed.fund.json("seal")["digest"] == sealed.digest
    assert Seal.objects.count() == 2
    assert sealed.fund.json("seal", 2025)["digest"] == sealed.closing["seal"] != sealed.digest
    assert sealed.closing["seal"] in sealed.fund.run("report", 2025)


def test_what_is_no_whole_seal_vouches_for_nothing(sealed):
    whole = sealed.file.read_text()
    for text, cause in (
        (whole[: whole.rindex("\n", 0, -1) + 1], "no seal has its digest"),
        (whole[:-9], "damaged in line 5"),
        ("ahv_number,last_name\n", "not the file of a seal"),
    ):
        with pytest.raises(Refused, match=cause):
            sealed.fund.run("verify", "--seal", sealed.fund.file("other.txt", text))
    with pytest.raises(Refused, match="neither a digest nor a readable file"):
        sealed.fund.run("verify", "--seal", sealed.digest[:-1])
    with pytest.raises(Refused, match="2024 has no seal"):
        sealed.fund.run("seal", 2024)
