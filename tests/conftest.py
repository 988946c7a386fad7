import csv
from datetime import datetime, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

import pytest
from django.test import override_settings
from django.utils import timezone
from hypothesis import HealthCheck
from hypothesis import settings as hypothesis_settings

from tests.databases import connected_to, new_database
from tests.fund import Fund
from vorsorge import database
from vorsorge.office import background
from vorsorge.tasks import dispatch

hypothesis_settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
hypothesis_settings.load_profile("seeded")

REFERENCE_MATERIAL = Path(__file__).parents[2] / "shared"


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Marks by fixture, so that a second run on another database can leave out what is the same."""
    for item in items:
        uses = {"db", "transactional_db", "site", "built_sample"}.intersection(item.fixturenames)
        if uses or item.get_closest_marker("django_db"):
            item.add_marker("database")
        if "built_sample" in item.fixturenames:
            item.add_marker("web")


class Clock:
    """Stands on 20 December 2026 until it is set, and ticks a millisecond each time it is read."""

    def __init__(self):
        self.set("2026-12-20T12:00")

    def set(self, zurich_time):
        self.moment = datetime.fromisoformat(zurich_time).replace(tzinfo=ZoneInfo("Europe/Zurich"))

    def now(self):
        self.moment += timedelta(milliseconds=1)
        return self.moment.astimezone(ZoneInfo("UTC"))


@pytest.fixture
def clock(monkeypatch):
    clock = Clock()
    monkeypatch.setattr(timezone, "now", clock.now)
    return clock


@pytest.fixture
def errands_at_once(monkeypatch):
    """They and corrections are over once started: a thread cannot see into a test's transaction."""
    usual = background.launch

    def launch(*runs, **options):
        if [run.kind for run in runs] in (["errand"], ["recalculate"]):
            return dispatch.launch(*runs)
        return usual(*runs, **options)

    monkeypatch.setattr(background, "launch", launch)


@pytest.fixture
def fund(db, tmp_path, settings, clock, errands_at_once):
    """An empty fund, driven through its commands and files."""
    settings.HOME = tmp_path / "home"
    return Fund(tmp_path)


@pytest.fixture(scope="session")
def initialised(tmp_path_factory, django_db_blocker):
    """The name of a database with empty tables. Copying it is much quicker than migrating."""
    folder = tmp_path_factory.mktemp("initialised")
    with new_database(folder) as name:
        with django_db_blocker.unblock(), connected_to(name), override_settings(HOME=folder):
            database.initialise()
        yield name


@pytest.fixture
def reference_file():
    """A file of the third-party reference material, which is not part of the project."""

    def find(name):
        if not (REFERENCE_MATERIAL / name).exists():
            pytest.skip(f"the reference material {name} is not beside the project")
        return REFERENCE_MATERIAL / name

    return find


@pytest.fixture
def reference_table(reference_file):
    def read(name):
        with reference_file(name).open(encoding="utf-8", newline="") as file:
            return list(csv.DictReader(file))

    return read
