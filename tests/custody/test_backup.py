"""Backups of small funds. The sample fund's round trip is in tests/web/test_custody.py."""

import gzip
import json
import stat
import tarfile
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder

from tests.custody.moving import elsewhere
from tests.fund import Refused
from tests.processes import shared_fund, site  # noqa: F401
from vorsorge.backup import container, tables
from vorsorge.members.models import Person


@pytest.fixture
def backup(fund):
    fund.join("2025-01-01")
    fund.run("backup", path := fund.folder / "fund.backup")
    return path


def rewritten(path, *, leave_out=(), add=(), **changes):
    """With a right checksum."""
    manifest, entries = container.read(path)
    entries = [each for each in entries if not each[0].startswith(leave_out)]
    for name, value in changes.items():
        setattr(manifest, name, value(getattr(manifest, name)))
    with path.open("wb") as file, container.writing(file, manifest) as writer:
        for entry in [*entries, *add]:
            writer.add(*entry)


def test_a_backup_is_a_private_tar_of_json(fund, backup, settings):
    with tarfile.open(backup) as tar:
        rows = json.load(tar.extractfile("tables/members_person/000000.json"))
        key = tar.extractfile("secret-key").read()

    assert "Muster" in rows[0]
    assert key == (settings.HOME / "secret-key").read_bytes()
    assert stat.S_IMODE(backup.stat().st_mode) == 0o600
    fund.run("backup", backup, "--without-key")
    assert key.strip() not in gzip.decompress(backup.read_bytes())
    assert fund.json("restore", backup, "--dry-run")["has_key"] is False


def test_a_file_that_is_not_whole_is_refused_by_cause(fund, backup):
    whole, plain = backup.read_bytes(), gzip.decompress(backup.read_bytes())
    for content, cause in (
        (b"", "not a backup"),
        (b"PGDMP and so on", "not a backup"),
        (gzip.compress(b"a letter" * 200), "not a backup"),
        (whole[: len(whole) // 2], "cut off"),
        (whole[:-4], "cut off"),
        (gzip.compress(plain[: plain.rindex(b"checksum")]), "cut off"),
        (whole[:-8] + bytes(8), "damaged"),
        (gzip.compress(plain.replace(b"Muster", b"Mister")), "does not match its checksum"),
    ):
        backup.write_bytes(content)
        with pytest.raises(Refused, match=cause):
            fund.run("restore", backup)
    with pytest.raises(Refused, match="cannot be read"):
        fund.run("restore", fund.folder / "missing")


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"format": lambda _: 2}, "format 2, which needs a later release"),
        ({"migrations": lambda known: [*known, ("members", "9999_later")]}, "later release"),
        ({"add": [("files/documents/../../outside", b"")]}, "does not belong"),
        ({"add": [("/files/documents/outside", b"")]}, "does not belong"),
        ({"add": [("files//documents/outside", b"")]}, "does not belong"),
        ({"add": [("./files/documents/beside", b"")]}, "does not belong"),
        ({"add": [("files/vorsorge.sqlite3", b"")]}, "does not belong"),
    ],
)
def test_a_backup_that_this_release_cannot_take_is_refused(fund, backup, changes, cause):
    rewritten(backup, **changes)

    with pytest.raises(Refused, match=cause):
        fund.run("restore", backup)


def test_a_fund_is_never_restored_over(fund, backup, settings):
    with pytest.raises(Refused, match="is not empty"):
        fund.run("restore", backup)
    assert fund.verify()["members"] == 1

    (settings.HOME / "secret-key").write_text("another fund's")
    (settings.HOME / "uploads").mkdir()
    (settings.HOME / "uploads" / "file").touch()
    with pytest.raises(Refused, match="another fund's data"):
        fund.run("restore", backup)


def test_a_restore_that_fails_leaves_nothing(fund, backup, settings):
    orphan = '[["actor","","holder","iban",1,999,"2026-01-01T00:00:00Z"]]'
    rewritten(
        backup,
        add=[
            ("files/documents/one.pdf", b"%PDF"),
            ("tables/members_bankaccount/000000.json", orphan.encode()),
        ],
    )

    with elsewhere(fund.folder, settings):
        with pytest.raises(Refused, match="person_id"):
            fund.run("restore", backup)

        assert connection.introspection.table_names() == []
        assert not any(settings.HOME.iterdir())


def test_an_earlier_releases_backup_is_loaded_as_it_was_and_then_upgraded(
    fund, backup, settings, initialised
):
    """Such a release lacks an app, and a migration that changes a column of a filled table."""
    later = _from("seals", "0001_initial") | _from("auth", "0012_alter_user_first_name_max_length")
    rewritten(
        backup,
        migrations=lambda known: [each for each in known if each not in later],
        tables=lambda known: {k: v for k, v in known.items() if not k.startswith("seal")},
    )
    before = fund.verify()

    with elsewhere(fund.folder, settings, copy_of=initialised):
        (left := settings.HOME / ".restoring-killed" / "documents").mkdir(parents=True)
        assert fund.json("restore", backup) == before
        assert not left.parent.exists()
        assert later <= MigrationRecorder(connection).applied_migrations().keys()
        fund.join("2025-01-01")
        assert fund.close_year(2025)["members"] == 2


def _from(*migration):
    return set(MigrationLoader(None).graph.backwards_plan(migration))


def test_a_backup_shows_one_moment_while_others_write(shared_fund, site, monkeypatch):  # noqa: F811
    shared_fund.join("2025-01-01")
    usual = tables.dump

    def dump(model):
        yield from usual(model)
        if model._meta.db_table == "members_person":
            with ThreadPoolExecutor(1) as pool:
                pool.submit(join_elsewhere).result(timeout=60)

    def join_elsewhere():
        with site.connected():
            shared_fund.join("2025-01-01")

    monkeypatch.setattr(tables, "dump", dump)
    shared_fund.run("backup", path := shared_fund.folder / "fund.backup")

    entries = dict(container.read(path)[1])
    assert Person.objects.count() == 2
    assert len(json.loads(entries["tables/members_person/000000.json"])) == 1
    assert len(json.loads(entries["tables/placement/000000.json"])) == 1
