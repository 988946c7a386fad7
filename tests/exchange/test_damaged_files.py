"""Every kind of file is read, or refused with a cause. VORSORGE_TEST_DAMAGE sets the tries."""

from functools import partial
from importlib.resources import files

import pytest
from django.db import transaction

from tests.books.money_in.test_camt import PIECES
from tests.books.opening import IBAN, open_books
from tests.books.payroll.test_formats import ANNA, PEOPLE, declaration, exit_file
from tests.damage import assert_read_or_refused
from tests.exchange.test_basis_files import xtbml
from tests.test_manual import examples, page, section
from vorsorge.accounts import rule_changes
from vorsorge.books import profile, setup
from vorsorge.exchange import camt, rule_files, tariff_files
from vorsorge.exchange.basis_files import read_basis
from vorsorge.exchange.index_file import read_index_history
from vorsorge.exchange.members_file import import_members
from vorsorge.exchange.payees_file import import_payees
from vorsorge.exchange.payroll import elm, fzl, sheet
from vorsorge.exchange.pensioners_file import import_pensioners
from vorsorge.exchange.transactions_file import import_transactions
from vorsorge.valuation import setup as valuation
from vorsorge.valuation.ias19 import setup as ias19

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")  # numpy's, on a NaN or overflow

BASES = (
    "age,pension_present_value,survivors_present_value,premium_annuity\n"
    "63,10.1,4.0,1.9\n64,10.5,4.0,1\n65,10.9,3.9,0\n"
)
TARIFF = "age,credit_per_1000,survivors_premium_per_1000\n63,81.4,167\n64,80.0,160\n"
GRID = '<Axis t="60"><Axis>\n<Y t="2020">0.02</Y>\n<Y t="2021">0.01</Y>\n</Axis></Axis>'


def beside(path, text):
    (other := path.with_name("other.csv")).write_text(text)
    return other


def tariff(path):
    return tariff_files.points_tariff(path, tariff_files.points_bases(beside(path, BASES)))


def two_entries(path):
    (whole := path.with_name("tariff.csv")).write_text(TARIFF)
    return tariff_files.two_entry_tariff(path, tariff(whole))


def basis(path):
    return read_basis([path], "Own")


WITHOUT_A_FUND = {
    "basis.csv": (
        basis,
        "sex,age,qx,improvement,base_year,disability,spouse_probability,spouse_age\n"
        "m,60,12‰,0.01,2020,0.01,0.5,57\nm,61,1,0,2020,0.01,0.5,58\n"
        "f,60,0.6%,0.01,2020,0.01,0.4,62\nf,61,1,0,2020,0.01,0.4,63\n",
    ),
    "generations.csv": (basis, "age,year,qx\n60,2020,0.02\n60,2021,0.01\n61,2020,1\n61,2021,1\n"),
    "table.xml": (basis, xtbml(meta="<ScalingFactor>0</ScalingFactor>")),
    "generations.xml": (basis, xtbml(GRID, ("Age", "Year"))),
    "index.csv": (
        read_index_history,
        "date,index,bond_yield_pct\n2022-09-30,100.5,1.2\n2023-09-29,104,1.1\n2024-09-30,110,0.4\n",
    ),
    "factors.csv": (
        tariff_files.average_factors,
        "age,contribution_annuity,benefit_present_value\n25,20.1,3.2\n45,13.5,6.4\n65,0,12\n",
    ),
    "average.csv": (tariff_files.average_members, "entry_age,age,salary\n25,40,80000\n30,31,9\n"),
    "bases.csv": (tariff_files.points_bases, BASES),
    "points.csv": (tariff, TARIFF),
    "entries.csv": (
        two_entries,
        "entry_age,attained_age,age_factor\n63,63,0.08\n63,64,0.09\n64,64,0.08\n",
    ),
    "history.csv": (
        tariff_files.points_history,
        "age,point_value,contribution\n40,1.05,5000\n41,1.10,5200\n",
    ),
    "elm.xml": (lambda path: elm.delivery(elm.read(path)), declaration(*PEOPLE, distributed="D")),
    "exit.xml": (fzl.delivery, exit_file().decode()),
    "salaries.csv": (
        lambda path: sheet.delivery(path, "Beispiel AG"),
        f"ahv_number;last_name;first_name;type;date;salary\n{ANNA};A;B;change;2026-03-01;9000\n",
    ),
}


@pytest.mark.parametrize("name", WITHOUT_A_FUND)
def test_a_file_that_needs_no_fund(tmp_path, name):
    read, text = WITHOUT_A_FUND[name]
    assert_read_or_refused(read, text.encode(), tmp_path / name)


def rolled_back(read, path):
    with transaction.atomic():
        read(path)
        transaction.set_rollback(True)


def shipped(name):
    """Without its comments, in which damage would be wasted."""
    lines = files("vorsorge").joinpath(name).read_text("utf-8").splitlines()
    return "\n".join(filter(None, (line.partition("#")[0].rstrip() for line in lines)))


PLANS = ("classic", "comfort", "executive", "target", "uniform", "variable")
DOCUMENTS = {
    **{name: (rule_changes.propose_plan, shipped(f"demo/plans/{name}.toml")) for name in PLANS},
    "law": (rule_changes.propose_law, *examples(page("files"), "toml")),
    "profile": (partial(profile.record, actor="test"), *examples(page("statements"), "toml")),
    "books": (partial(setup.record, actor="test"), *examples(page("books"), "toml")),
    "assumptions": (
        partial(valuation.record_assumptions, actor="test"),
        shipped("valuation/data/assumptions.toml"),
    ),
    "ias19": (
        partial(ias19.record_assumptions, year=2025, actor="test"),
        shipped("valuation/ias19/template.toml"),
    ),
}


@pytest.mark.parametrize("name", DOCUMENTS)
def test_a_toml_file(fund, name):
    record, text = DOCUMENTS[name]
    fund.run("fund-profile", files("vorsorge.demo") / "profile.toml")

    read = partial(rolled_back, lambda path: record(rule_files.read(path)))
    assert_read_or_refused(read, text.encode(), fund.folder / f"{name}.toml")


def table(heading):
    (example,) = examples(section("files", heading), "csv")
    return example


IMPORTS = {
    "members": (import_members, table("Members")),
    "pensioners": (import_pensioners, table("Pensioners")),
    "transactions": (import_transactions, table("Transactions")),
    "payees": (
        import_payees,
        "ahv_number,street,house_number,postcode,town,country,email,iban,pension_tax_pct\n"
        f"756.1234.5678.97,Weg,1,3000,Bern,CH,anna@example.org,{IBAN},10\n",
    ),
}


@pytest.mark.parametrize("name", IMPORTS)
def test_a_table_that_is_booked(fund, name):
    load, text = IMPORTS[name]
    fund.run("import", "plan", fund.file("plan.toml", examples(page("plans"), "toml")[0]))
    if name in ("transactions", "payees"):
        fund.run("import", "members", fund.file("all.csv", table("Members")), "--create-employers")

    read = partial(rolled_back, partial(load, actor="test", create_employers=True))
    assert_read_or_refused(read, text.encode(), fund.folder / f"{name}.csv")


def test_a_bank_statement(fund):
    open_books(fund)

    read = partial(rolled_back, lambda path: camt.import_file(path.read_bytes(), "test"))
    assert_read_or_refused(read, "".join(PIECES).encode(), fund.folder / "camt.xml")
