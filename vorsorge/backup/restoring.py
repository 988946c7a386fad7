"""Fills an empty installation from a backup, in one transaction."""

import os
import shutil
from collections.abc import Iterable
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory
from typing import Final

import msgspec
from django.apps import apps
from django.conf import settings
from django.core.management.color import no_style
from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.models import Model

from vorsorge import database, home
from vorsorge.backup import container, tables
from vorsorge.backup.container import Manifest
from vorsorge.backup.making import FILES, TABLES, Contents, lasting_files
from vorsorge.rules.errors import Refusal

_FILLED_BY_INIT: Final = {"django_migrations", "django_content_type", "auth_permission"}
_STAGING: Final = ".restoring-"


def check(path: Path) -> Contents:
    """Read the whole file, and touch nothing."""
    return _examined(path)[0]


def restore(path: Path) -> Contents:
    """The tables are made as they were, filled, and then upgraded like any other database's."""
    if path.is_fifo():
        raise Refusal(f"{path} is a pipe, but a backup is read twice; save it as a file first")
    contents, key = _examined(path)
    _refuse_another_funds_folder(key)
    database.create_folder()
    database.create_file()
    manifest, entries = container.read(path)
    try:
        with (
            TemporaryDirectory(dir=settings.HOME, prefix=_STAGING) as staged,
            connection.constraint_checks_disabled(),  # or SQLite alters no table in a transaction
            transaction.atomic(),
        ):
            _drop_empty_tables()
            _remove_leftovers(Path(staged))
            _load(_tables_as_in(manifest), entries, Path(staged))
            _upgrade()
            _move_into_place(Path(staged))
    except OSError as error:
        raise Refusal(f"{settings.HOME} cannot be written to: {error.strerror}") from None
    except msgspec.DecodeError as error:
        raise Refusal(f"{path} is damaged: {error}") from None
    database.create_home()
    return contents


def _examined(path: Path) -> tuple[Contents, bytes | None]:
    manifest, entries = container.read(path)
    contents, key = Contents(manifest.made_at), None
    for name, content in entries:
        match PurePosixPath(name).parts:
            case [home.KEY_FILE]:
                contents.has_key, key = True, content
            case [top, table, _] if top == TABLES and table in manifest.tables:
                contents.rows += _count(content)
            case [top, folder, _, *_] if top == FILES and folder in home.LASTING:
                contents.files += 1
            case _:
                raise container.stray(path, name)
    if database.is_from_later_release(MigrationLoader(None), manifest.migrations):
        raise Refusal(f"{path} was made by the later release {manifest.release}; install that one")
    return contents, key


def _count(part: bytes) -> int:
    try:
        return len(msgspec.json.decode(part, type=list[msgspec.Raw]))
    except msgspec.DecodeError:  # the checksum will name the cause
        return 0


def _refuse_another_funds_folder(key: bytes | None) -> None:
    """A fund that changes its database may keep its folder, which the key tells."""
    own = settings.HOME / home.KEY_FILE
    if key is None or not own.exists() or own.read_bytes() == key:
        return
    beside = settings.DATABASE_URL and (settings.HOME / home.SQLITE_FILE).exists()
    if beside or any(lasting_files()):
        raise Refusal(f"{settings.HOME} holds another fund's data; choose a new VORSORGE_HOME")


def _drop_empty_tables() -> None:
    ours = tables.of(apps).keys() | _FILLED_BY_INIT
    existing = sorted(ours.intersection(connection.introspection.table_names()))
    with connection.cursor() as cursor:
        for table in existing:
            quoted = connection.ops.quote_name(table)
            if connection.vendor == "postgresql":
                cursor.execute(f"LOCK TABLE {quoted}")
            cursor.execute(f"SELECT 1 FROM {quoted} LIMIT 1")
            if cursor.fetchall() and table not in _FILLED_BY_INIT:
                raise Refusal(
                    f"{database.location()} is not empty; restore into a new VORSORGE_HOME, "
                    "and with PostgreSQL into a new database"
                )
        cascade = " CASCADE" if connection.vendor == "postgresql" else ""
        for table in existing:
            cursor.execute(f"DROP TABLE {connection.ops.quote_name(table)}{cascade}")


def _remove_leftovers(own: Path) -> None:
    """Of a restore that was killed. No erasure would reach the documents in them."""
    for folder in set(settings.HOME.glob(f"{_STAGING}*")) - {own}:
        shutil.rmtree(folder)


def _tables_as_in(manifest: Manifest) -> dict[str, type[Model]]:
    """They have no triggers yet, which would refuse the entries of closed periods."""
    executor = MigrationExecutor(connection)
    every = executor.migration_plan(executor.loader.graph.leaf_nodes(), clean_start=True)
    plan = [step for step in every if (step[0].app_label, step[0].name) in manifest.migrations]
    models = tables.of(executor.migrate(None, plan).apps)
    made = {table: tables.columns(model) for table, model in models.items()}
    for table in sorted(made.keys() | manifest.tables.keys()):
        if made.get(table) != manifest.tables.get(table):
            raise Refusal(
                f"the backup's table {table} is not as its migrations make it; "
                f"restore it with the release that made it, {manifest.release}"
            )
    return models


def _load(models: dict[str, type[Model]], entries: Iterable[tuple[str, bytes]], to: Path) -> None:
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":  # adding a column makes its constraint immediate
            cursor.execute("SET CONSTRAINTS ALL DEFERRED")
        for table in models:  # the backup has the rows that a migration adds, too
            cursor.execute(f"DELETE FROM {connection.ops.quote_name(table)}")
        for name, content in entries:
            if name.startswith(f"{TABLES}/"):
                tables.load(models[PurePosixPath(name).parts[1]], content)
            else:
                _write(to / name.removeprefix(f"{FILES}/"), content)
        connection.check_constraints()
        for statement in connection.ops.sequence_reset_sql(no_style(), list(models.values())):
            cursor.execute(statement)
        if connection.vendor == "postgresql":  # or `verify` would be planned for empty tables
            cursor.execute(f"ANALYZE {', '.join(map(connection.ops.quote_name, models))}")


def _upgrade() -> None:
    """A migration expects a commit before it, which would have run the deferred checks."""

    def after(step: str, *_: object) -> None:
        if step == "apply_success":
            connection.check_constraints()

    executor = MigrationExecutor(connection, after)
    executor.migrate(executor.loader.graph.leaf_nodes())
    database.migrate()  # for what follows migrations, such as the triggers


def _write(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with open(path, "wb", opener=home.private) as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())


def _move_into_place(staged: Path) -> None:
    """The key goes first, so that a restore that is killed here can be repeated."""
    for folder, _, files in os.walk(staged):
        place = settings.HOME / Path(folder).relative_to(staged)
        place.mkdir(mode=0o700, exist_ok=True)
        for name in files:
            Path(folder, name).replace(place / name)
        for changed in {place} if place == settings.HOME else {place, place.parent}:
            home.flush(changed)
