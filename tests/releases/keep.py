"""Stores this release's fund and interfaces: `make test ARGS=tests/releases/keep.py`.

It is no test, but needs the tests' sample fund, logins and clock.
"""

import json
from importlib.metadata import version
from pathlib import Path

from tests.releases import figures, interface
from tests.web.conftest import built_sample, commits, sample  # noqa: F401
from tests.web.staff import cases
from vorsorge.accounts.domain.events import Flagged
from vorsorge.accounts.models import StoredEvent
from vorsorge.accounts.store import codec
from vorsorge.demo.build import build
from vorsorge.demo.population import STORIES
from vorsorge.members.models import Person
from vorsorge.web.api import reference

LAW = """
    year = 2028
    max_ahv_pension = "30720"
    entry_threshold = "23040"
    coordination_deduction = "26880"
    upper_limit = "92160"
    min_coordinated_salary = "3840"
    minimum_interest_pct = "2"
    source = "An example only"
"""


def test_keep(sample, commits):  # noqa: F811
    folder = Path(__file__).with_name(version("vorsorge"))
    assert not folder.exists(), "what a release has stored never changes; raise the version"
    build(len(STORIES), "test")
    sample.run("import", "law", sample.file("law.toml", LAW))
    sample.run("set-indexation", 2027, 2023, "1.0")
    flag = StoredEvent.objects.filter(type=codec.type_of(Flagged)).earliest("stream", "version")
    whose = {"ahv_number": Person.objects.get(pk=flag.stream).ahv_number, "date": "2026-12-01"}
    accepted = {"reference": "F1", "type": "accept_flag", "event": json.loads(flag.payload)["fact"]}
    waived = {"reference": "F2", "type": "claim_waived"}
    sample.import_transactions([whose | accepted, whose | waived])
    for add in (cases.a_payout, cases.a_request, cases.an_upload, cases.a_document, cases.a_token):
        add(sample)
    sample.run("books", "journalise")

    kept = {
        "figures": {each: figures.answer(sample, each) for each in figures.QUESTIONS},
        "commands": interface.commands(),
        "openapi": reference.document(),
    }
    folder.mkdir()
    sample.run("backup", folder / "fund.tar.gz", "--without-key")
    for name, content in kept.items():
        text = json.dumps(content, indent=1, ensure_ascii=False)
        (folder / f"{name}.json").write_text(f"{text}\n", encoding="utf-8")
