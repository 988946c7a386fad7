"""Creating and upgrading the database."""

from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path
from pkgutil import iter_modules

from django.apps import apps
from django.conf import settings
from django.core.management import call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder

from vorsorge.home import keep_secret_key
from vorsorge.rules.errors import Refusal

_SHORTEST_KEY = 50  # what `check --deploy` asks for


def location() -> str:
    name = connection.settings_dict["NAME"]
    return f"the PostgreSQL database {name}" if settings.DATABASE_URL else str(name)


def create_folder() -> None:
    try:
        settings.HOME.mkdir(mode=0o700, parents=True, exist_ok=True)
        _make_private(settings.HOME)
    except OSError as error:
        raise Refusal(f"the folder {settings.HOME} cannot be created: {error.strerror}") from None


def create_home() -> None:
    create_folder()
    try:
        key = keep_secret_key(settings.HOME, settings.SECRET_KEY)
    except OSError as error:
        raise Refusal(
            f"the secret key in {settings.HOME} is out of reach: {error.strerror}"
        ) from None
    if len(key) < _SHORTEST_KEY:
        raise Refusal(f"the secret key in {settings.HOME} is damaged; restore it from a backup")
    settings.SECRET_KEY = key


def _make_private(folder: Path) -> None:
    """One that was made beforehand, unless other files lie in it or it is someone else's."""
    with suppress(PermissionError):
        if all(each.suffix.startswith(".sqlite3") for each in folder.iterdir()):
            folder.chmod(0o700)


def create_file() -> None:
    if _lacks_its_file():
        _file().touch(mode=0o600)  # SQLite gives its journals the same mode


def initialise() -> None:
    create_home()
    create_file()
    _refuse_later_release(MigrationExecutor(connection))
    migrate()


def migrate() -> None:
    call_command("migrate", interactive=False, verbosity=0)


def empty_log() -> None:
    """SQLite's log holds pages as they were. A long reader prevents this, and is not waited for."""
    if connection.vendor == "sqlite":
        with connection.cursor() as cursor:
            (usual,) = cursor.execute("PRAGMA busy_timeout").fetchone()
            cursor.execute("PRAGMA busy_timeout=2000")
            try:
                cursor.execute("PRAGMA wal_checkpoint(TRUNCATE)")
            finally:
                cursor.execute(f"PRAGMA busy_timeout={usual:d}")


def require_current() -> None:
    if _lacks_its_file():
        raise Refusal(f"there is no fund in {settings.HOME}; create one with `vorsorge init`")
    if MigrationRecorder(connection).applied_migrations().keys() == _shipped():
        return  # the usual case, without the cost of loading every migration
    executor = MigrationExecutor(connection)
    _refuse_later_release(executor)
    if executor.migration_plan(executor.loader.graph.leaf_nodes()):
        raise Refusal(f"{location()} is not set up for this release; run `vorsorge init`")


@cache
def _shipped() -> set[tuple[str, str]]:
    return {
        (app.label, module.name)
        for app in apps.get_app_configs()
        for module in iter_modules([f"{app.path}/migrations"])
    }


def is_from_later_release(loader: MigrationLoader, applied: Iterable[tuple[str, str]]) -> bool:
    shipped = loader.disk_migrations
    squashed = {key for migration in shipped.values() for key in migration.replaces}
    return bool(set(applied) - shipped.keys() - squashed)


def _refuse_later_release(executor: MigrationExecutor) -> None:
    if is_from_later_release(executor.loader, executor.loader.applied_migrations):
        raise Refusal(f"{location()} was upgraded by a later release; install that one")


def _file() -> Path:
    return Path(settings.HOME, connection.settings_dict["NAME"])


def _lacks_its_file() -> bool:
    return connection.vendor == "sqlite" and not connection.connection and not _file().exists()
