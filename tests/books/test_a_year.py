"""The money of one employer's staff, from the first declaration to the last bank debit.

Contributions are 12% of the salary: 10% saved, of which the employee bears 4, and 2% for risk, in
halves. The board gives 2% interest in 2025 and 3% in 2026, and converts at 6%.

    Anna   taken over with 100,000   120,000 a year, 132,000 from July   buys in, and leaves
    Beat   taken over with 500,000   120,000                             retires at 65
    Clara  enters on 1 April          60,000                             brings 20,000, and stays
"""

import pytest
from lxml import etree

from tests.books import camt, elm
from tests.books.camt import entry, pay
from tests.books.opening import open_books
from tests.conftest import REFERENCE_MATERIAL
from tests.fund import chf

PLAN = """
    [salary]
    deduction = 0
    ceiling = 500_000
    [savings]
    credits_pct = 10
    employee_share_pct = 40
    interest_pct = { 2025 = "2", 2026 = "3" }
    [risk]
    contribution_pct = 2
    employee_share_pct = 50
    [retirement]
    conversion_pct = { 65 = "6" }
    capital_max_pct = 100
"""
ANNA, BEAT, CLARA = "756.1234.5678.97", "756.0000.0000.19", "756.0000.0000.26"
FIRST_NAMES = {ANNA: "Anna", BEAT: "Beat", CLARA: "Clara"}
BORN = {ANNA: "1985-04-12", BEAT: "1961-01-15", CLARA: "1995-08-20"}
SEXES = {ANNA: "f", BEAT: "m", CLARA: "f"}
EMPLOYERS_IBAN, BEATS_IBAN = "CH5604835012345678009", "CH5800791123000889012"
NEXT_FUNDS_IBAN = "CH5204835012345671000"
IN_BERN = "--postcode", "3000", "--town", "Bern"


def test_the_money_of_a_year(case):
    fund = case.fund

    # January: the books open with the two balances.
    case.on("2025-01-06")
    open_books(fund, "2025-01-01", '[billing]\nfrequency = "quarterly"')
    fund.plan("flat", PLAN)
    anna = case.take_over(ANNA, 100_000, bvg=40_000)
    beat = case.take_over(BEAT, 500_000, bvg=200_000)

    # April: payroll declares Clara's entry. The first quarter is 3% of 240,000.
    case.on("2025-04-02")
    case.declare(employee(CLARA, 60_000, elm.entry("2025-04-01")))
    first = case.invoice("2025-03-31")
    assert (chf(first["amount"]), first["due_on"]) == (7_200, "2025-05-02")

    # Its payment comes in a notification, and again in the statement.
    case.on("2025-04-30")
    paid = entry("2025-04-28", pay(7_200, first["reference"]), ref="B-1")
    assert case.notification(paid)["booked"] == 1
    assert case.statement(paid)["booked"] == 0

    # June: Anna's buy-in books itself. Clara's vested benefit has no reference, so staff assign it.
    case.on("2025-06-20")
    bill = fund.json("invoices", "buy-in", ANNA, 10_000)
    case.on("2025-06-30")
    case.statement(entry("2025-06-30", pay(10_000, bill["reference"]), pay(20_000), ref="B-2"))
    deposit = "--member", CLARA, "--deposit", "transfer_in", "--bvg-amount", 8_000
    fund.run("bank", "assign", case.unassigned(20_000), *deposit)

    # July: 3% of 300,000, of which the employer pays too little and is in arrears.
    case.on("2025-07-01")
    second = case.invoice("2025-06-30")
    assert chf(second["amount"]) == 9_000
    case.on("2025-08-05")
    case.statement(entry("2025-07-30", pay(8_000, second["reference"]), ref="B-3"))
    assert [each["open"] for each in fund.json("work-list")["arrears"]] == ["1000.00"]

    # October: it pays the rest, and 100 too much for the third quarter, which it is to get back.
    case.on("2025-10-01")
    third = case.invoice("2025-09-30")
    case.on("2025-10-31")
    both = pay(1_000, second["reference"]), pay(9_100, third["reference"])
    case.statement(entry("2025-10-20", *both, ref="B-4"), entry("2025-10-31", pay(-5), code="CHRG"))
    employer = "--name", "Beispiel AG", *IN_BERN, "--iban", EMPLOYERS_IBAN
    fund.run("bank", "refund", case.unassigned(100), *employer)

    # November: Anna's raise is declared four months late.
    case.on("2025-11-03")
    case.declare(employee(ANNA, 132_000, elm.mutation("2025-07-01")))

    # The year-end. The deposits earn half a year's interest, and the year's credits none.
    case.on("2026-01-05")
    fund.close_year(2025)
    assert case.balances("2025-12-31") == {
        ANNA: 100_000 + 2_000 + 10_000 + 100 + 6_000 + 6_600,
        BEAT: 500_000 + 10_000 + 12_000,
        CLARA: 20_000 + 200 + 4_500,
    }
    fourth = case.invoice("2025-12-31")
    assert case.lines(fourth) == [  # the payroll deduction is 5%, and the employer's share 7%
        ("period", ANNA, 1_650, 2_310),
        ("period", BEAT, 1_500, 2_100),
        ("period", CLARA, 750, 1_050),
        ("correction", ANNA, 150, 210),
    ]
    assert (chf(fourth["amount"]), fourth["due_on"]) == (9_720, "2026-01-31")  # Art. 66 BVG
    fund.run("books", "close", "2025-12")

    # 31 January: Anna leaves. Beat retires, and takes all above 400,000 as capital.
    case.on("2026-02-02")
    case.declare(employee(ANNA, 132_000, elm.withdrawal("2026-01-31")))
    lump_sum = 522_000 + 1_305 + 1_000 - 400_000
    beat.book("retirement", "2026-01-31", amount=lump_sum)
    last = case.invoice("2026-01-31", "--employer", "Beispiel AG")
    assert chf(last["amount"]) == 1_320 + 1_200 + 600

    # February: one file. Anna's benefit has earned the legal 1.25% for 25 days since her exit.
    case.on("2026-02-24")
    vested = 124_700 + chf("311.75") + 1_100 + chf("109.47")
    anna.book("payout", "2026-02-25")
    beat.book("payout", "2026-02-25")
    address = {"postcode": "3000", "town": "Bern"}
    payee = {"ahv_number": BEAT, **address, "iban": BEATS_IBAN}
    fund.run("import", "payees", fund.table("payees.csv", [payee]))
    (held,) = [each for each in fund.json("payments")["open"] if each["hold"]]
    next_fund = "--name", "Stiftung Exempel", *IN_BERN, "--iban", NEXT_FUNDS_IBAN
    fund.run("payments", "creditor", held["id"], *next_fund)
    transfers, batches = case.payment_file("2026-02")
    assert sorted(transfers) == [
        (100, EMPLOYERS_IBAN),
        (400_000 * chf("0.06") / 12, BEATS_IBAN),
        (lump_sum, BEATS_IBAN),
        (vested, NEXT_FUNDS_IBAN),
    ]

    # The last statement: the employer's payments, cash from the investments, and the debits.
    case.on("2026-03-02")
    case.statement(
        entry("2026-01-30", pay(9_720, fourth["reference"]), ref="B-5"),
        entry("2026-02-20", pay(3_120, last["reference"]), ref="B-6"),
        entry("2026-02-23", pay(200_000, party="Depotbank"), ref="B-7"),
        *(entry("2026-02-25", pay(-total), batch_id=id_).total_only() for id_, total in batches),
    )
    fund.run("bank", "assign", case.unassigned(200_000), "--account", "other_books")
    fund.run("books", "close", "2026-02")

    # Nothing is open, in clearing or in transit. The fund owes only Clara's balance.
    came_in = 7_200 + 9_000 + 9_100 + 9_720 + 3_120 + 10_000 + 20_000 + 200_000
    went_out = 5 + 100 + 2_000 + lump_sum + vested
    assert case.last_closing == came_in - went_out == chf("15508.78")
    assert case.balance_sheet("2026-02") == {
        "bank": case.last_closing,
        "capital": -(24_700 + 500),
        "opening": 600_000,
        "other_books": -200_000,
    }
    assert fund.json("bank", "list") == {"movements": [], "gaps": []}
    assert fund.json("invoices", "list", "--open")["invoices"] == []
    assert fund.json("payments")["open"] == []

    # 2025 had salaries of 291,000. The fund keeps the risk contributions, and bears the interest.
    assert case.operating_account(2025) == {
        "employee_savings": 11_640,
        "employee_risk": 2_910,
        "employer_savings": 17_460,
        "employer_risk": 2_910,
        "buy_ins": 10_000,
        "transfers_in": 20_000,
        "capital_change": -(29_100 + 30_000),
        "interest": -12_300,
        "result": 5_820 - 12_300,
    }
    # January had 26,000. Beat's 400,000 leave the balances; his pension is the valuation's matter.
    interest = 1_305 + chf("311.75")
    assert case.operating_account(2026) == {
        "employee_savings": 1_040,
        "employee_risk": 260,
        "employer_savings": 1_560,
        "employer_risk": 260,
        "old_age_pensions": -2_000,
        "retirement_capital": -lump_sum,
        "vested_benefits": -vested,
        "capital_change": -2_600 + 400_000 + lump_sum + vested,
        "interest": -interest,
        "result": 520 - 2_000 + 400_000 - interest,
    }
    assert fund.verify()["ok"]


def employee(number, salary, category):
    name, sex = ("Muster", FIRST_NAMES[number]), SEXES[number].upper()
    return elm.person(number, elm.salary(salary, category), name=name, born=BORN[number], sex=sex)


@pytest.fixture
def case(fund, clock):
    return Case(fund, clock)


class Case:
    """The clerk's routine, and the bank's. Every file meets its schema, where that is at hand."""

    def __init__(self, fund, clock):
        self.fund, self.clock = fund, clock
        self.today, self.last_statement, self.last_closing = None, "2025-01-01", 0

    def on(self, day):
        self.today = day
        self.clock.set(f"{day}T09:00")

    def take_over(self, number, balance, bvg):
        who = {"ahv_number": number, "first_name": FIRST_NAMES[number], "sex": SEXES[number]}
        job = {"plan": "flat", "salary": 120_000}
        opening = {"opening_balance": balance, "opening_bvg_balance": bvg}
        single = {"born": BORN[number], "civil_status": "single"}
        return self.fund.join("2025-01-01", **who, **single, **job, **opening)

    def declare(self, person):
        text = elm.declaration(person, request=self.today, valid_from=f"{self.today[:4]}-01-01")
        path = self.fund.file("elm.xml", text)
        validate(path, "swissdec-elm/elm5-20200220/SalaryDeclarationServiceTypes.xsd")
        received = self.fund.json("payroll", "import", path)
        assert self.fund.json("payroll", "accept", received["id"])["accepted"] == 1

    def invoice(self, through, *options):
        if self.today[:4] == through[:4]:
            self.fund.credit(through)
        (issued,) = self.fund.json("invoices", "issue", "--through", through, *options)["invoices"]
        return issued

    def lines(self, invoice):
        return [
            (e["occasion"], e["ahv_number"], chf(e["employee_share"]), chf(e["employer_share"]))
            for e in self.fund.json("invoices", "show", invoice["number"])["lines"]
        ]

    def notification(self, *entries):
        return self._from_the_bank(camt.notification(*entries), "054")

    def statement(self, *entries):
        days = {"first": self.last_statement, "last": self.today}
        text = camt.statement(*entries, opening=self.last_closing, **days)
        self.last_statement = self.today
        self.last_closing += sum(each.amount for each in entries)
        return self._from_the_bank(text, "053")

    def _from_the_bank(self, text, message):
        path = self.fund.file("camt.xml", text)
        validate(path, f"camt/camt.{message}.001.08.xsd")
        return self.fund.json("import", "bank", path)

    def unassigned(self, amount):
        """The id of the only movement that waits."""
        (movement,) = self.fund.json("bank", "list")["movements"]
        assert chf(movement["unassigned"]) == amount
        return movement["id"]

    def payment_file(self, month):
        """As the bank reads it: each transfer's amount and account, and each batch's id and sum."""
        self.fund.run("pay", month, "--out", path := self.fund.folder / "pain.xml")
        validate(path, "pain001/pain.001.001.09.ch.03.xsd")
        transfers, batches = [], []
        for batch in etree.parse(path).iter("{*}PmtInf"):
            own = [
                (chf(each.findtext(".//{*}InstdAmt")), each.findtext(".//{*}IBAN"))
                for each in batch.iter("{*}CdtTrfTxInf")
            ]
            transfers += own
            batches.append((batch.findtext("{*}PmtInfId"), sum(amount for amount, _ in own)))
        return transfers, batches

    def balances(self, day):
        return {each: chf(self.fund.json("show", each, "--on", day)["balance"]) for each in BORN}

    def balance_sheet(self, period):
        """Debits less credits, of the accounts that are not at zero."""
        return {
            each["account"]: chf(each["closing"])
            for each in self.fund.json("books", "balance", period)["accounts"]
            if each["account"] and not "3000" <= each["number"] < "9000" and chf(each["closing"])
        }

    def operating_account(self, year):
        found = self.fund.json("books", "operating-account", year)
        amounts = {
            e["account"]: chf(e["amount"]) for e in found["lines"] if e["account"] and e["amount"]
        }
        return {key: each for key, each in amounts.items() if each} | {
            "result": chf(found["result"])
        }


def validate(path, schema):
    if (xsd := REFERENCE_MATERIAL / "formats" / schema).exists():
        etree.XMLSchema(etree.parse(xsd)).assertValid(etree.parse(path))
