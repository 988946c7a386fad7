from datetime import date

from tests.web.api.routes import BOOKERS, READERS, get, personal, send
from tests.web.table import Route, member_id
from vorsorge.books.payments import capital, filing, outcomes, payables, pensions
from vorsorge.books.payments.models import Payable, Payment
from vorsorge.members.models import Person

CREDITOR = {"name": "Notariat", "postcode": "3000", "town": "Bern", "iban": "CH5604835012345678009"}
PERIOD = {"first": "2026-01-01", "last": "2026-12-31"}
REASON = {"reason": "The bank has refused it."}
WAIVER = {"category": "pension", "how": "waived"}


def book(sample, person, type_, day, **columns):
    row = {"reference": "T1", "ahv_number": person.ahv_number, "date": day, "type": type_}
    sample.import_transactions([row | columns])


def a_file(sample):
    """December's, of which the bank has reported nothing."""
    sample.run("pay", "2026-12", "--out", sample.folder / "pain.xml")
    return [filing.of_month(pensions.last_month()).pk]


def a_payable(sample):
    book(sample, sample.member, "home_withdrawal", "2026-11-30", amount=20_000, consent="yes")
    capital.catch_up()
    return [payables.open_ones().get(person=sample.member.pk).pk]


def a_return(sample):
    payment = Payment.objects.filter(undone_on=None).last()
    return [outcomes.reopen(payment.pk, payment.amount, date(2026, 12, 1)).pk]


def a_debtor(sample):
    line = Payable.objects.filter(kind="old_age").first()
    book(sample, Person.objects.get(pk=line.person), "death", "2026-09-10")
    pensions.make_payable([line.stream], pensions.last_month(), "test")
    return [line.person]


def page(name, allowed, args=(), data=None, status=302):
    if data is None:
        return Route(f"books:{name}", allowed, args)
    return Route(f"books:{name}", allowed, args, "post", data, status)


ROUTES = [
    page("payments", READERS),
    page("payments", BOOKERS, data={"action": "run", "month": "12.2026"}),
    page("payment_files", READERS),
    page("payment_file", READERS, a_file),
    page("payment_file", BOOKERS, a_file, REASON | {"payment": 0}),
    page("payment_download", READERS, a_file),
    page("withheld", READERS),
    page("creditor", BOOKERS, a_payable, CREDITOR),
    page("release_payment", BOOKERS, a_return, {}),
    page("payments_to", READERS, a_debtor),
    page("payments_to", BOOKERS, member_id, {"action": "tax", "pension_tax_pct": "7"}),
    page("payments_to", BOOKERS, member_id, {"action": "arrange", "monthly_offset": "200"}),
    get("list_payables", READERS),
    send("propose_creditor", BOOKERS, a_payable, CREDITOR, status=201),
    send("start_pension_run", BOOKERS, body={"month": "2026-12"}, status=202),
    get("list_payment_files", READERS),
    send("list_payment_files", BOOKERS, status=202),
    get("list_file_payments", READERS, a_file),
    get("download_payment_file", READERS, a_file),
    send("propose_cancellation", BOOKERS, a_file, REASON, status=201),
    send("release_payment", BOOKERS, a_return, status=201),
    *personal(get, "list_member_payments", READERS, {"year": 2026}),
    send("propose_claim_settlement", BOOKERS, a_debtor, WAIVER, status=201),
    get("list_withholding_rates", READERS, member_id),
    send("list_withholding_rates", BOOKERS, member_id, {"capital_tax_pct": "5.5"}, status=201),
    get("get_payment_arrangement", READERS, member_id),
    send("get_payment_arrangement", BOOKERS, member_id, {"monthly_offset": "200"}, status=201),
    get("list_withheld", READERS, query=PERIOD),
    send("export_withheld", READERS, body=PERIOD, status=202),
]
