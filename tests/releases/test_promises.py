"""What each release has stored still opens, and what was written against it still works.

The kept figures are a release's own answers. Other tests say that they are right; these, that they
stay. A kept figure changes only where it was wrong, in the commit that corrects it.
"""

import copy
import json
import tarfile
from pathlib import Path

import pytest

from tests.custody.moving import elsewhere
from tests.fund import Fund, chf
from tests.releases import figures, interface
from vorsorge.accounts.domain.catalogue import MEMBER_EVENTS
from vorsorge.accounts.domain.fund import FUND_EVENTS
from vorsorge.accounts.store import codec
from vorsorge.web.api import reference

RELEASES = sorted(each.parent for each in Path(__file__).parent.glob("*/fund.tar.gz"))
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


def kept(release, name):
    return json.loads((release / f"{name}.json").read_text(encoding="utf-8"))


def stored_events(release):
    """Read without the product, as docs/backup.md describes the file."""
    with tarfile.open(release / "fund.tar.gz") as tar:
        columns = json.load(tar.extractfile("vorsorge-backup.json"))["tables"]["event"]
        parts = [each for each in tar.getnames() if each.startswith("tables/event/")]
        rows = [row for each in parts for row in json.load(tar.extractfile(each))]
    return [dict(zip(columns, row, strict=True)) for row in rows]


def test_every_type_of_event_is_in_a_stored_fund():
    stored = {(e["type"], e["schema_version"]) for each in RELEASES for e in stored_events(each)}

    assert {(codec.type_of(each), each.schema) for each in (*MEMBER_EVENTS, *FUND_EVENTS)} <= stored


@each_release
@pytest.mark.database
def test_a_stored_fund_opens_with_its_figures_and_goes_on(
    release, tmp_path, settings, clock, django_db_blocker
):
    fund, expected = Fund(tmp_path), kept(release, "figures")
    postings = [
        json.loads(each["payload"])["amounts"].get("plan", {})
        for each in stored_events(release)
        if each["type"] == "posted" and each["value_date"] <= "2025-12-31"
    ]
    clock.set("2026-12-20T18:00")
    with django_db_blocker.unblock(), elsewhere(tmp_path, settings):
        fund.run("restore", release / "fund.tar.gz")
        fund.run("rebuild")

        for question, stored in expected.items():
            assert figures.as_far_as(stored, figures.answer(fund, question)) == stored, question
        balances = figures.answer(fund, "show --all --on 2025-12-31")
        posted = sum(sum(kinds.values()) for kinds in postings)
        assert sum(chf(each["balance"]) for each in balances) == chf(posted) / 100

        clock.set("2027-01-05T08:00")
        assert fund.credit("2026-12-31")["members"]
        assert fund.json("verify", "--seal", expected["seal 2025"][0]["digest"])["ok"]


@each_release
def test_no_command_option_or_choice_is_gone(release):
    then = interface.of_commands(kept(release, "commands"))

    assert then.broken_by(interface.of_commands(interface.commands())) == []


@each_release
def test_the_api_still_takes_and_gives_what_it_did(release):
    then = interface.of_api(kept(release, "openapi"))

    assert then.broken_by(interface.of_api(reference.document())) == []


def test_a_lost_field_and_a_new_demand_are_noticed_but_an_addition_is_not():
    then = kept(RELEASES[0], "openapi")
    later = copy.deepcopy(then)
    schemas, listing = later["components"]["schemas"], later["paths"]["/api/v1/members/"]["get"]
    schemas["Me"]["properties"]["nickname"] = schemas["Me"]["properties"].pop("user")
    listing["parameters"].append({"name": "key", "in": "query", "required": True, "schema": {}})

    assert interface.of_api(then).broken_by(interface.of_api(later)) == [
        "gone: GET /api/v1/me/ 200 application/json.user",
        "gone: GET /api/v1/me/ 200 application/json.user as string",
        "now required: GET /api/v1/members/ key",
    ]
