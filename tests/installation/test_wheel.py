import json
import os
import site
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path
from zipfile import ZipFile

import pytest

from tests.processes import LIMIT_SECONDS, ROOT
from vorsorge.demo.population import ahv_number


def run(*command, cwd, **environment):
    outside = {k: v for k, v in os.environ.items() if not k.startswith(("VORSORGE", "PYTHONPATH"))}
    done = subprocess.run(
        command,
        cwd=cwd,
        env=outside | environment,
        capture_output=True,
        text=True,
        timeout=LIMIT_SECONDS,
        check=False,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    run(sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder, cwd=ROOT)
    (built,) = folder.iterdir()
    return built


def test_the_wheel_holds_every_file_of_the_package_and_no_other(wheel):
    files = (path for path in (ROOT / "vorsorge").rglob("*") if path.is_file())
    source = {path.relative_to(ROOT).as_posix() for path in files if path.suffix != ".pyc"}

    with ZipFile(wheel) as archive:
        packed = {name for name in archive.namelist() if ".dist-info/" not in name}

    assert "vorsorge/rules/data/law.csv" in packed
    assert packed == source


def test_the_installed_wheel_runs_the_demo_outside_the_checkout(wheel, tmp_path):
    prefix = tmp_path / "environment"
    venv.create(prefix, symlinks=True)
    python, command = prefix / "bin" / "python", prefix / "bin" / "vorsorge"
    options = ("--no-deps", "--no-index", "--no-compile")
    run(sys.executable, "-m", "pip", "--python", python, "install", *options, wheel, cwd=tmp_path)
    # The dependencies are borrowed, so that no index is needed. The checkout does not come along.
    packages = Path(sysconfig.get_path("purelib", "venv", {"base": prefix}))
    (packages / "dependencies.pth").write_text("\n".join(site.getsitepackages()))
    location = run(python, "-c", "import vorsorge; print(vorsorge.__file__)", cwd=tmp_path)
    assert Path(location).is_relative_to(prefix)

    demo = ("demo", "--no-serve", "--members", "20", "--json")
    report = json.loads(run(command, *demo, cwd=tmp_path, XDG_DATA_HOME=str(tmp_path / "data")))

    assert report["closed"]
    assert {group["plan"] for group in report["groups"]} >= {"bvg-minimum", "comfort"}
    assert [path.name for path in (tmp_path / "data" / "vorsorge").iterdir()] == ["demo"]
    # The last report lacks those who left before its year, so the people are counted apart.
    home = str(tmp_path / "data" / "vorsorge" / "demo")
    everyone = ("show", "--all", "--on", "2025-12-31", "--json")
    shown = run(command, *everyone, cwd=tmp_path, VORSORGE_HOME=home).splitlines()
    assert {json.loads(line)["ahv_number"] for line in shown} >= set(map(ahv_number, range(20)))
