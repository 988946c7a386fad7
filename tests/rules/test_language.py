"""The ledger speaks the reader's language, and stores English."""

import ast
import re
from datetime import date
from string import Formatter

import pytest

from tests import catalogs
from tests.accounts.arithmetic import brought
from tests.accounts.leaving.cases import END, refusal, saver, tasks
from vorsorge.accounts import fund as stored_fund
from vorsorge.accounts import oversight
from vorsorge.accounts.models import Head
from vorsorge.rules.language import retell, say, speaking

LANGUAGES = ("de", "fr", "it")
AREAS = [catalogs.PACKAGE / name for name in ("rules", "members", "accounts")]


def each_language(**expected):
    return pytest.mark.parametrize(("language", "expected"), expected.items(), ids=expected)


@each_language(
    en="19'999.00 is below the minimum of 20'000.00 (Art. 5 para 1 WEFV)",
    de="19'999.00 liegt unter dem Mindestbetrag von 20'000.00 (Art. 5 Abs. 1 WEFV)",
    fr="19'999.00 est inférieur au minimum de 20'000.00 (art. 5 al. 1 OEPL)",
    it="19'999.00 è inferiore al minimo di 20'000.00 (art. 5 cpv. 1 OPPA)",
)
def test_a_refusal(fund, language, expected):
    member = saver(fund, **brought(40_000, 40_000))
    with speaking(language):
        assert expected in refusal(member, "home_withdrawal", END, amount=19_999)


@each_language(
    en=("Interest", "2025-01-01 to 2025-12-31: {} (legal minimum rate)", "Art. 15 para 2 BVG"),
    de=("Zins", "01.01.2025 bis 31.12.2025: {} (gesetzlicher Mindestzinssatz)", "Abs. 2 BVG"),
    fr=("Intérêts", "du 01.01.2025 au 31.12.2025: {} (taux d’intérêt minimal légal)", "al. 2 LPP"),
    it=("Interessi", "dal 01.01.2025 al 31.12.2025: {} (tasso d’interesse minimo legale)", "OPP 2"),
)
def test_an_explanation(fund, language, expected):
    title, working, basis = expected
    member = saver(fund, **brought(40_000, 40_000))
    with speaking(language):
        sections = member.show(END, "--explain")["explanation"]
    (shadow,) = (each for each in sections if each["account"] == "shadow")
    (interest,) = (each for each in shadow["items"] if each["kind"] == "interest")
    assert interest["title"] == title
    assert interest["workings"] == [working.format("40'000.00 x 1.25% x 360/360 = 500.00")]
    assert basis in interest["basis"]


@each_language(
    de=r"den am 31\.12\.2025 möglichen Einkauf von 0\.00: .*, abzüglich des Guthabens .*; "
    r"abzüglich 100\.00 an anderweitigen Freizügigkeitsguthaben \(Art\. 60a Abs\. 3 BVV 2\)",
    fr=r"le rachat de 0\.00 possible le 31\.12\.2025: .*, moins l’avoir .*; "
    r"moins 100\.00 d’avoirs de libre passage détenus ailleurs \(art\. 60a al\. 3 OPP 2\)",
    it=r"il riscatto di 0\.00 possibile il 31\.12\.2025: .*, meno l’avere .*; "
    r"meno 100\.00 di averi di libero passaggio detenuti altrove \(art\. 60a cpv\. 3 OPP 2\)",
)
def test_a_flag_is_stored_in_english_and_read_in_any_language(fund, language, expected):
    member = saver(fund, **brought(40_000, 40_000))
    member.book("declaration", "2025-01-01", vested_elsewhere=100)
    member.book("buy_in", END, amount=20_000)
    with speaking(language):
        member.book("transfer_in", "2025-06-30", amount=50_000, bvg_amount=0)
        assert re.search(expected, fund.stderr)
        assert re.search(expected, member.show(END)["flags"][0]["reason"])
        assert re.search(expected, tasks(fund)["flag"])
    assert "the 0.00 that can be bought in on 2025-12-31" in member.show(END)["flags"][0]["reason"]

    for reader in ("en", *LANGUAGES):
        with speaking(reader):
            member.book("civil_status", "2026-01-01", civil_status="single")
    assert len(member.events("flagged")) == 1
    fund.verify()


def test_a_hold_and_the_work_list_are_kept_in_english(fund):
    member = saver(fund, **brought(40_000, 40_000))
    member.book("civil_status", "2025-02-01", civil_status="married")
    with speaking("fr"):
        member.book("home_withdrawal", END, amount=20_000)
    streams = [Head.objects.latest("stream").stream]
    with speaking("de"):
        (hold,) = member.show(END)["holds"]
        (examined,) = oversight.examine(streams, stored_fund.current().rules, date(2025, 12, 31))
        (task,) = examined.tasks
        assert hold["reason"] == "die schriftliche Zustimmung des Ehegatten fehlt"
        assert task.retold().text.endswith(f"vom 31.12.2025: {hold['reason']}")
    assert task.text.endswith("of 2025-12-31: the spouse's written consent is missing")
    fund.verify()


@pytest.mark.parametrize("name", ["{day}", "%s", "2025-12-31", "the plan", "it's; less 5"])
def test_a_users_text_stays_as_it_is(name):
    sentence = "the member has no transaction {name!r}"
    english = say(sentence, name=name)
    with speaking("de"):
        expected = f"die versicherte Person hat keine Mutation {name!r}"
        assert say(sentence, name=name) == retell(english) == expected


def test_an_unknown_text_or_language_stays_english():
    with speaking("de"):
        assert retell("failed to connect; try again") == "failed to connect; try again"
    with speaking("rm"):
        assert say("the member is not insured") == "the member is not insured"


@pytest.mark.parametrize("area", AREAS, ids=lambda area: area.name)
def test_the_catalogs_are_complete(area):
    wanted = catalogs.texts(area)
    assert [fault for each in LANGUAGES for fault in catalogs.faults(area, each, wanted)] == []


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_sentence_is_retold_as_it_is_said(language):
    sentences = {each for area in AREAS for each in catalogs.texts(area).values()}
    # What is mostly placeholders is only part of a working, and would fit any text.
    for sentence in (each for each in sentences if len(re.sub(r"\{.*?\}", "", each)) > 20):
        values = {name: number for number, name in enumerate(sorted(_placeholders(sentence)))}
        english = say(sentence, **values)
        with speaking(language):
            assert retell(english) == say(sentence, **values)


def test_translations_cite_in_their_language_and_name_no_command():
    german = r"|\b(BVG|FZG|BVV|FZV|WEFV|ZGB|OR|AHV|Abs)\b"
    for language, foreign in (("de", ""), ("fr", german), ("it", german + r"|\bal\. |OEPL")):
        texts = [each.string for area in AREAS for each in catalogs.read(area, language).values()]
        assert [each for each in texts if re.search(r"`|--|\bparas? \d" + foreign, each)] == []


def _placeholders(sentence):
    return {name for _, name, _, _ in Formatter().parse(sentence) if name}


def _sources():
    for path in (path for area in AREAS for path in catalogs.sources(area)):
        yield path, ast.parse(path.read_bytes())


def test_every_sentence_is_given_its_values():
    wrong = [
        f"{path.name}:{call.lineno}"
        for path, tree in _sources()
        for call in filter(catalogs.is_marking, ast.walk(tree))
        if call.func.id == "say"
        and isinstance(sentence := call.args[0], ast.Constant)
        and _placeholders(sentence.value) != {each.arg for each in call.keywords}
    ]
    assert wrong == []


# SQL, schemas, the commands' help, the log, fields' names, and English that is taken apart.
_SILENT_FILES = {"0001_initial", "bulk", "guards", "language", "models", "writer"}
_SILENT_CALLS = {
    "TransactionType",
    "execute",
    "_fields",
    "_plain",
    "error",
    "removeprefix",
    "rpartition",
}


def _unmarked(node):
    """The literals with a space and a word, wherever they stand, since any may reach a reader."""
    children = list(ast.iter_child_nodes(node))
    match node:
        case ast.Expr(value=ast.Constant()):
            return
        case ast.Call(func=ast.Name(id=name) | ast.Attribute(attr=name)) if name in _SILENT_CALLS:
            return
        case ast.Call(args=[ast.Constant(), *_]) if catalogs.is_marking(node):
            children = [each for each in node.keywords if each.arg != "example"]
        case ast.Constant(value=str(text)) if " " in text and re.search("[A-Za-z]{2}", text):
            yield node.lineno, text
    for child in children:
        yield from _unmarked(child)


def test_no_text_is_left_unmarked():
    found = [
        f"{path.name}:{line}: {text}"
        for path, tree in _sources()
        if path.stem not in _SILENT_FILES
        for line, text in _unmarked(tree)
    ]
    assert found == []


@pytest.mark.parametrize(
    "code",
    [
        'raise Refusal("too late")',
        'desk.warnings.append(f"{amount} is unusual")',
        'working = f"{amount} a year"',
        'say(f"{amount} is too high")',
        'say("{amount}: {reason}", amount=1, reason="the plan says so")',
    ],
)
def test_an_unmarked_text_is_noticed(code):
    assert list(_unmarked(ast.parse(code)))
