import re
import shutil
import subprocess
import tomllib
from runpy import run_path

import pytest
from django.core.exceptions import ImproperlyConfigured
from django.core.management import call_command
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.fund import Refused
from tests.processes import ROOT, closed_port
from vorsorge import database
from vorsorge import settings as product_settings


def test_a_command_before_init_says_what_to_do(site):
    assert "`vorsorge init`" in site.python("-m", "vorsorge", "status").refusal()
    assert not site.home.exists()


def test_init_makes_a_private_folder_and_a_repeat_keeps_the_fund(site, shared_fund):
    shared_fund.join("2024-01-01")

    shared_fund.run("init")

    assert site.home.stat().st_mode & 0o777 == 0o700
    assert shared_fund.verify()["members"] == 1


def test_a_folder_that_holds_other_files_keeps_its_mode(settings, tmp_path):
    settings.HOME = tmp_path
    (tmp_path / "notes.txt").touch()
    tmp_path.chmod(0o755)

    database.create_home()

    assert tmp_path.stat().st_mode & 0o777 == 0o755


def test_a_home_that_cannot_be_created_is_named(fund, settings):
    settings.HOME = fund.file("taken", "") / "home"

    with pytest.raises(Refused, match="taken/home cannot be created"):
        fund.run("init")


def test_a_database_of_an_earlier_release_is_refused_until_init(shared_fund):
    shared_fund.join("2024-01-01")
    call_command("migrate", "tasks", "zero", verbosity=0)
    with pytest.raises(Refused, match="not set up for this release; run `vorsorge init`"):
        shared_fund.run("status")

    shared_fund.run("init")

    assert shared_fund.close_year(2024)["members"] == 1


@pytest.mark.parametrize("command", ["init", "status"])
def test_a_database_of_a_later_release_is_refused(fund, command):
    MigrationRecorder(connection).record_applied("accounts", "9999_from_the_future")

    with pytest.raises(Refused, match="was upgraded by a later release"):
        fund.run(command)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("VORSORGE_DATABASE_URL", "mysql://127.0.0.1/fund"),
        ("VORSORGE_DATABASE_URL", "postgresql://127.0.0.1:port/fund"),
        ("VORSORGE_BROKER_URL", "127.0.0.1:6379"),
        ("VORSORGE_BROKER_URL", "reddis://127.0.0.1"),
        ("VORSORGE_BROKER_URL", "redis://127.0.0.1:port/0"),
        ("VORSORGE_BROKER_URL", "redis://127.0.0.1/fund"),
    ],
)
def test_a_malformed_address_is_refused_by_its_name(monkeypatch, name, value):
    monkeypatch.setenv(name, value)

    with pytest.raises(ImproperlyConfigured, match=f"{name} must have the form"):
        run_path(product_settings.__file__)


def test_an_unreachable_database_is_a_refusal(site):
    with closed_port() as port:
        url = f"postgresql://fund:secret@127.0.0.1:{port}/fund"
        refusal = site.python("-m", "vorsorge", "status", VORSORGE_DATABASE_URL=url).refusal()

    assert "the database failed" in refusal
    assert "secret" not in refusal


def test_manage_py_offers_both_sets_of_commands(site):
    usage, migration = site.python("manage.py", "--help"), site.python("manage.py", "migrate")

    assert (usage.wait(), migration.wait()) == (0, 0)
    assert {"makemigrations", "close-year"} <= set(usage.stdout.split())
    assert site.python("manage.py", "verify", "--json").json()["ok"]


def test_every_dependency_is_pinned_within_its_range_and_without_an_address():
    lines = (ROOT / "constraints.txt").read_text().splitlines()
    pins = [re.fullmatch(r"([\w.-]+)==([\w.]+)", line) for line in lines if line[0] != "#"]
    assert all(pins)
    versions = {canonicalize_name(pin[1]): pin[2] for pin in pins}

    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    for each in map(Requirement, project["dependencies"] + project["optional-dependencies"]["dev"]):
        assert versions[canonicalize_name(each.name)] in each.specifier


def test_make_says_what_it_needs_if_no_interpreter_fits(tmp_path):
    for name in ("Makefile", "pyproject.toml", "constraints.txt"):
        shutil.copy(ROOT / name, tmp_path)

    made = subprocess.run(
        ["make", "demo", "PYTHON=no-such-python"], cwd=tmp_path, capture_output=True, text=True
    )

    assert made.returncode
    assert "needs Python 3.11 or later" in made.stderr
