"""The manual names all that the ledger offers, and its examples work."""

import re
import shlex
import tomllib
from pathlib import Path

import pytest
from click import Option

from vorsorge.accounts.domain.catalogue import TYPES
from vorsorge.accounts.domain.figures import Figures, Status
from vorsorge.cli import book, demo, imports, operate, oversight, rules, runs, show
from vorsorge.cli.root import root
from vorsorge.exchange import members_file, pensioners_file, transactions_file
from vorsorge.rules.collective import Average, Points
from vorsorge.rules.documents import Document
from vorsorge.rules.law import LawYear
from vorsorge.rules.measures import Measure
from vorsorge.rules.plan import MINIMUM_PLAN, minimum_plan
from vorsorge.rules.rulebook import Rulebook

DOCS = Path(__file__).parents[1] / "docs"
LEDGER_COMMANDS = [
    command
    for module in (book, demo, imports, operate, oversight, rules, runs, show)
    for command in module.COMMANDS
]


def page(name):
    return (DOCS / f"{name}.md").read_text(encoding="utf-8")


def section(name, heading):
    """Up to the next heading of the same or a higher level."""
    found = re.search(
        rf"^(#+) {re.escape(heading)}\n(.*?)(?=^(?!\1#)#+ |\Z)", page(name), re.M | re.S
    )
    assert found, f"{name}.md has no heading {heading}"
    return found[2]


def examples(text, language):
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.M | re.S)


def names(text):
    return set(re.findall(r"`(\w+)`", text))


def rows(text):
    """The other cells of each table row, by each name in its first."""
    table = (re.split(r"(?<!\\)\|", line)[1:-1] for line in re.findall(r"^\|.*", text, re.M))
    return {name: rest for first, *rest in table for name in names(first)}


def test_every_transaction_type_is_listed_with_its_required_columns_in_bold():
    listed = {
        name: set(re.findall(r"\*\*`?(\w+)`?\*\*", columns.lower()))
        for name, (_, columns) in rows(section("files", "Types")).items()
    }
    assert listed == {name: set(kind.required) for name, kind in TYPES.items()}


@pytest.mark.parametrize(
    ("file", "headings"),
    [
        (members_file, ["Members"]),
        (pensioners_file, ["Pensioners"]),
        (transactions_file, ["Transactions", "Members"]),
    ],
)
def test_every_column_is_described(file, headings):
    described = names("".join(section("files", heading) for heading in headings))
    assert {column.name for column in file.COLUMNS} - described == set()


def test_the_law_example_has_every_key():
    (example,) = examples(page("files"), "toml")
    assert set(tomllib.loads(example)) == set(LawYear.model_fields)


def test_every_plan_key_is_listed_with_its_default():
    (example,) = examples(section("plans", "Benefit primacy"), "toml")
    plan = dict(Rulebook().parse_plan(tomllib.loads(example)))
    sections = {key: value for key, value in plan.items() if isinstance(value, Document)}
    tariffs = {"average": ("average-contribution", Average), "points": ("points", Points)}
    assert set(rows(section("plans", "Heading"))) == plan.keys() - sections.keys() - tariffs.keys()
    for own_page, keys in tariffs.values():
        assert set(keys.model_fields) - names(section(own_page, "The plan")) == set()
    for name, keys in sections.items():
        listed = rows(section("plans", f"`[{name}]`"))
        assert set(listed) == set(dict(keys)), name
        for key, default in minimum_plan().get(name, {}).items():
            stated = tomllib.loads(f"value = {listed[key][0].strip(' `')}")["value"]
            assert stated == default, f"{name}.{key} of {MINIMUM_PLAN}"


def test_every_board_decision_is_listed():
    assert set(rows(section("plans", "Board decisions"))) == set(Measure)


@pytest.mark.parametrize("command", LEDGER_COMMANDS, ids=lambda command: command.name)
def test_every_command_is_listed_with_its_options(command):
    text = page("commands")
    assert re.search(rf"^\| `{command.name}[ `]", text, re.M)
    options = {each.opts[0] for each in command.params if isinstance(each, Option)}
    assert options - set(re.findall(r"--[a-z-]+", text)) == set()


def test_every_command_can_be_found_from_the_page_of_commands():
    first_cells = "".join(re.findall(r"^\| `.*?` \|", page("commands"), re.M))
    assert set(root.list_commands(None)) - set(re.findall(r"`([\w-]+)", first_cells)) == set()


def test_every_page_is_in_the_readme():
    linked = re.findall(
        r"^\| \[.*\]\(docs/(.*)\)", (DOCS.parent / "README.md").read_text("utf-8"), re.M
    )
    assert sorted(linked) == sorted(path.name for path in DOCS.glob("*.md"))


def test_every_figure_and_status_of_show_is_described():
    assert {*Figures.__struct_fields__, *Status} - names(section("commands", "Reading")) == set()


def test_the_examples_make_a_fund_on_which_every_printed_command_runs(fund):
    for kind, text in (("plan", page("plans")), ("law", page("files"))):
        for example in examples(text, "toml"):
            assert fund.json("import", kind, fund.file("example.toml", example))["changed"]
    for kind in ("members", "pensioners", "transactions"):
        (example,) = examples(section("files", kind.title()), "csv")
        result = fund.json("import", kind, fund.file("example.csv", example), "--create-employers")
        assert (result["booked"], result["warnings"]) == (example.count("\n") - 1, [])

    for line in "".join(examples(page("commands") + page("plans"), "sh")).splitlines():
        assert fund.run(*shlex.split(line)[1:]), line
    assert fund.verify()["ok"]


def anchors(path):
    headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings}


@pytest.mark.parametrize(
    "path", [DOCS.parent / "README.md", *sorted(DOCS.glob("*.md"))], ids=lambda path: path.name
)
def test_relative_links_resolve(path):
    links = re.findall(r"\]\((?!\w+:)([^)#]*)#?([^)]*)\)", path.read_text(encoding="utf-8"))
    for name, anchor in links:
        target = path.parent / (name or path.name)
        assert target.exists(), name
        assert not anchor or anchor in anchors(target), f"{name}#{anchor}"
