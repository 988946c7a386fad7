"""Things for the API to find, and bodies that it accepts."""

from datetime import date

from django.core.files.uploadedfile import SimpleUploadedFile

from tests.web.table import CLERK, MEMBER
from vorsorge.demo.population import ahv_number
from vorsorge.office import details, requests, tokens, uploads
from vorsorge.office.fund import ias19, plans, valuations
from vorsorge.statements import issuing
from vorsorge.statements.data import Kind
from vorsorge.tasks.models import Run

IBAN = "CH9300762011623852957"
TRANSFER = {"type": "transfer_in", "date": "2026-06-30", "amount": "10000", "bvg_amount": "4000"}
RAISE = {"type": "salary", "amount": "123000.00"}


def new_member(sample):
    return {
        "ahv_number": ahv_number(900),
        "last_name": "Muster",
        "first_name": "Kim",
        "birth_date": "1985-04-12",
        "sex": "f",
        "employer": sample.employer.name,
        "plan": "bvg-minimum",
        "entry_date": "2026-01-01",
        "salary": "80000.00",
    }


def transactions_file(sample, amount="1000"):
    text = (
        "reference,ahv_number,date,type,amount,bvg_amount\n"
        f"U1,{sample.member.ahv_number},2026-06-30,transfer_in,{amount},0\n"
    )
    return SimpleUploadedFile("transactions.csv", text.encode())


def upload(sample):
    return uploads.receive(sample.user(CLERK), "transactions", [transactions_file(sample)]).pk


def request(sample):
    return requests.send(sample.user(MEMBER), "salary", {"amount": "123000"}).pk


def approval(sample):
    return details.propose_bank_details(sample.user(CLERK), sample.member.pk, {"iban": IBAN}).pk


def login(sample):
    return sample.add_user(CLERK).profile.pk


def token(sample):
    return tokens.issue(sample.user(CLERK), "payroll")[0].pk


def statement(person):
    return issuing.issue(person, issuing.Order(Kind.ON_DEMAND, date(2026, 6, 30)), "test").pk


def run(_sample):
    return Run.objects.filter(kind="close_year").latest("pk").pk


def statements_run(sample):
    sample.run("statements", 2025, "--certificates", "--out", sample.folder / "certificates")
    return Run.objects.latest("pk").pk


def valuation(sample):
    return valuations.listing(sample.user(CLERK))[-1].id


def ias19_valuation(sample):
    if not ias19.listing(sample.user(CLERK)):
        sample.json("ias19")
    return next(
        each.id for each in ias19.listing(sample.user(CLERK))[::-1] if not each.employer_name
    )


def tariff_plan(sample):
    return next(each.code for each in plans.listing(sample.user(CLERK)) if each.type == "points")


def profile_file(_sample):
    text = """
        name = "Pensionskasse Beispiel"
        organisation = "A foundation"
        financing = "Fully funded"
        voting = "Published yearly"
        address = { street = "Musterweg 1", postal_code = "3000", town = "Bern" }
        board = { employees = ["A. Muster"], employers = ["B. Muster"] }
    """
    return {"file": SimpleUploadedFile("profile.toml", text.encode())}
