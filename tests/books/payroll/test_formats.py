"""The readers alone, without a ledger."""

import re
from datetime import date

import pytest
from lxml import etree

from tests.books.elm import declaration, entry, mutation, person, salary, withdrawal
from vorsorge.books.payroll.departures import Departure
from vorsorge.books.payroll.reports import ExitData, Gap, Item, Items, Particulars
from vorsorge.books.setup import Holder
from vorsorge.exchange.payroll import elm, fzl, fzl_writing, sheet
from vorsorge.exchange.tables import Table
from vorsorge.rules.errors import Refusal

ANNA, BEAT = "756.0000.0000.19", "756.0000.0000.26"
PEOPLE = (
    person(
        ANNA, salary(78_000, entry("2026-03-01"), code="11"), level=80, name=("Rüegg & Co", "Zoé")
    ),
    person(BEAT, salary(90_000, mutation("2026-02-01"), withdrawal("2026-03-31"))),
    person(None, salary(50_000), status="married", since="2015-06-01", left="2026-05-31"),
)
SCHEMAS = {4: "elm4-20130514", 5: "elm5-20200220"}
EXIT_DATA = ExitData(
    divorce=False,
    on=date(2026, 3, 31),
    amount=5_000_000,
    bvg_amount=0,
    value_date=date(2026, 4, 15),
    benefit_at_50=Gap.NOT_APPLICABLE,
    withdrawals=Items((Item(date(2020, 1, 1), 2_000_000, None, 7_000_000),), complete=False),
    repayments=(Item(date(2022, 1, 1), 1_000_000, 0),),
    buy_ins=Items(gap=Gap.NONE),
    maintenance_notices=Items((Item(date(2024, 5, 6)),)),
    reserved=True,
    reservation_until=date(2027, 1, 31),
    disability_pct=0,
)
WHO = Particulars(ANNA, "<Müller> & Söhne", "Zoé", date(1985, 4, 12), "f", language="fr")


def read(text, contract=""):
    return elm.delivery(elm.read(text.encode()), contract)


def notices(delivery):
    return [
        [(each.occasion, str(each.on), each.salary) for each in line.report.notices]
        for line in delivery.lines
    ]


def exit_file():
    sender, receiver = (
        Holder("Kasse", "Weg", "1", "3000", "Bern"),
        ("Neue", "CH9300762011623852957"),
    )
    departure = Departure(WHO, EXIT_DATA, None, "key")
    return fzl_writing.write(departure, sender, fzl_writing.Receiver(*receiver), date(2026, 4, 15))


@pytest.mark.parametrize("version", SCHEMAS)
def test_the_test_declarations_are_valid(reference_file, version):
    folder = f"formats/swissdec-elm/{SCHEMAS[version]}"
    for name, options in (
        ("ServiceTypes", {"test": True, "replaces": "D-0"}),
        ("ConsumerServiceTypes", {"distributed": "D-1", "test": True, "duplicate": True}),
    ):
        schema = etree.XMLSchema(file=str(reference_file(f"{folder}/SalaryDeclaration{name}.xsd")))
        text = declaration(*PEOPLE, version=version, **options)
        schema.assertValid(etree.fromstring(text.encode()))


@pytest.mark.parametrize("version", SCHEMAS)
@pytest.mark.parametrize("options", [{}, {"soap": True}, {"distributed": "D-1", "soap": True}])
def test_every_form_reads_alike(version, options):
    found = read(declaration(*PEOPLE, version=version, **options))

    assert found.format == f"ELM {version}"
    assert notices(found) == [
        [("entry", "2026-03-01", 7_800_000)],
        [("change", "2026-02-01", 9_000_000), ("exit", "2026-03-31", 9_000_000)],
        [("salary", "2026-01-01", 5_000_000), ("exit", "2026-05-31", 5_000_000)],
    ]
    first, _, last = found.lines
    assert (first.who.last_name, first.report.notices[0].employment_pct) == ("Rüegg & Co", 800_000)
    assert tuple(first.who.address) == ("Musterweg", "1", "8000", "Zürich", "CH")
    assert (last.who.ahv_number, last.report.civil_status) == (None, "married")
    assert (found.test, found.duplicate, found.all_staff_on) == (False, False, date(2026, 1, 1))


def test_the_shared_elm_sample(reference_file):
    path = reference_file("formats/swissdec-elm/synthetic-elm5-bvg-entry-mutation-exit.xml")
    found = elm.delivery(message := elm.read(path), "1001-1")

    assert (message.uid, found.all_staff_on, found.remarks) == ("CHE-123.456.788", None, ())
    assert notices(found) == [
        [("entry", "2026-03-01", 7_800_000)],
        [("change", "2026-03-01", 10_400_000)],
        [("exit", "2026-03-31", 6_500_000)],
    ]


def test_only_this_funds_institution_counts():
    both = person(ANNA, salary(80_000), salary(40_000, institution="#B"))
    elsewhere = person(BEAT, salary(200_000, institution="#B"))
    text = declaration(both, elsewhere, contracts=(("#B", "77"), ("#OWN", "1001-1")))

    assert notices(read(text, "1001-1")) == [[("salary", "2026-01-01", 8_000_000)]]
    with pytest.raises(Refusal, match="several funds or contracts"):
        read(text)
    with pytest.raises(Refusal, match="not for the contract 5"):
        read(text, "5")


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("20200220", "20990101", "neither ELM 4 nor ELM 5.0"),
        ("78000.00", "78'000", r"line \d+, element BVG-LPP-AnnualBasis"),
        ("entryCompany", "whim", 'element Reason: "whim" is not known'),
        ('Salary institutionIDRef="#OWN"', 'Salary institutionIDRef="#X"', "its institution"),
        (r"sd:BVG-LPP-Salary\b(?!-)", "sd:BVG-LPP-PeriodSalary", "by period are not supported"),
        ("(?s)<sd:Institutions>.*</sd:Institutions>", "", "addressed to no pension fund"),
    ],
)
def test_a_wrong_declaration_is_refused_with_its_cause(old, new, cause):
    with pytest.raises(Refusal, match=cause):
        read(re.sub(old, new, declaration(*PEOPLE)))


def test_exit_data_keeps_unknown_not_applicable_none_and_zero_apart():
    content = exit_file()
    (line,) = fzl.delivery(content).lines

    assert (line.who, line.report) == (WHO, EXIT_DATA)
    bare = re.sub(rb">\s+<", b"><", content)
    assert b"<ANTEIL_BVG><BETRAG>0.00</BETRAG>" in bare
    assert b"<BEI_ALTER_50><NA/></BEI_ALTER_50><BEI_HEIRAT><UNBEKANNT/>" in bare
    assert b'<EINKAEUFE datenVollstaendig="true"><KEINE/>' in bare


def test_the_shared_exit_data_sample(reference_file):
    found = fzl.delivery(reference_file("formats/bvg-exchange-fzl/sample-fzl-1.5.xml"))
    (_, left), (who, divorced) = ((line.who, line.report) for line in found.lines)

    assert (left.amount, left.bvg_amount, left.value_date) == (100_010, 0, date(2010, 1, 2))
    assert (left.benefit_at_50, left.benefit_at_marriage) == (100_000, Gap.UNKNOWN)
    assert (left.married_on, left.divorces.gap) == (date(2001, 1, 1), Gap.NONE)
    assert left.withdrawals.items == (
        Item(date(1970, 1, 1), 100_000, 50_000, None),
        Item(date(1970, 1, 1), 100_000, None, 50_000),
    )
    assert left.repayments == (Item(date(1980, 1, 1), 50_000, 50_000),)
    counted = left.buy_ins, left.pledges, left.maintenance_notices
    assert [len(each.items) for each in counted] == [2, 1, 2]
    assert (who.ahv_number, who.birth_date, who.sex) == (None, date(1975, 1, 1), "f")
    assert (divorced.divorce, divorced.value_date) == (True, None)
    assert (divorced.pledges.gap, divorced.reservation_until) == (
        "not_applicable",
        date(2009, 1, 1),
    )
    blemishes = [re.search(r"element (\w+)", each)[1] for each in found.remarks]
    assert blemishes == ["UID", "AHV_NUMMER", "IBAN", "AHV_NUMMER", "IBAN"]


@pytest.mark.parametrize("language", ["en", "de", "fr", "it"])
def test_the_template_has_only_known_columns_and_types(tmp_path, language):
    (path := tmp_path / "template.xlsx").write_bytes(sheet.template(language))
    table = Table(path, sheet.COLUMNS)
    assert (list(table), table.notes) == ([], [])

    titles, types = sheet._TEMPLATE[language]
    rows = [
        f"{ANNA};A;B;12.04.1985;f;{each};01.03.2026;9000;80;;31.05.2026"
        for each in types.split(";")
    ]
    (path := tmp_path / "filled.csv").write_text("\n".join([titles, *rows, ""]), encoding="utf-8")
    assert [each[:2] for each in notices(sheet.delivery(path, "Beispiel AG"))[0]] == [
        ("entry", "2026-03-01"),
        ("change", "2026-03-01"),
        ("interruption", "2026-02-28"),
        ("exit", "2026-03-01"),
        ("retirement", "2026-03-01"),
    ]
