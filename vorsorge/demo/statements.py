"""The sample fund's profile, and the documents of its last closed year."""

from importlib.resources import files
from pathlib import Path

from vorsorge.accounts import fund
from vorsorge.rules.documents import read_toml
from vorsorge.statements import profile
from vorsorge.tasks.dispatch import Watcher, complete
from vorsorge.tasks.kinds.statements import Statements, plan
from vorsorge.tasks.models import Run


def issue(folder: Path, actor: str, watch: Watcher | None = None) -> Run:
    """Leaves the profile's file in `folder`. Returns the run of the annual statements."""
    text = files("vorsorge.demo").joinpath("profile.toml").read_text(encoding="utf-8")
    (folder / "profile.toml").write_text(text, encoding="utf-8")
    profile.record(read_toml(text), actor)
    year = fund.current().closed_through
    complete(plan(Statements(year, certificates=True), actor), watch)
    return complete(plan(Statements(year), actor), watch)
