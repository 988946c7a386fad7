"""A plan with round figures, and the commands of money in.

On a salary of 120,000 a month costs 1,000 for savings and 200 for risk. The employee bears 40%
of the one and 50% of the other, so 500, and the employer 700.
"""

from tests.fund import chf

PLAN = """
    [salary]
    deduction = 0
    ceiling = 500_000
    [savings]
    credits_pct = 10
    employee_share_pct = 40
    [risk]
    contribution_pct = 2
    employee_share_pct = 50
    covers_unpaid_leave = true
    [recovery]
    permitted = true
"""
CREDITOR = ("--name", "Beispiel AG", "--postcode", "3000", "--town", "Bern")
CREDITOR += ("--iban", "CH5604835012345678009")


class Books:
    def __init__(self, fund):
        self.fund = fund

    def join(self, entry_date="2025-01-01", **columns):
        return self.fund.join(entry_date, **{"plan": "flat", "salary": 120_000} | columns)

    def issue(self, through, *options):
        return self.fund.json("invoices", "issue", "--through", through, *options)["invoices"]

    def bill(self, through, *options):
        self.fund.credit(through)
        return self.issue(through, *options)

    def lines(self, invoice):
        lines = self.fund.json("invoices", "show", invoice["number"])["lines"]
        shares = ("employee_share", "employer_share")
        return [
            (each["occasion"], each["first"], each["last"], *(chf(each[s]) for s in shares))
            for each in lines
        ]

    def open(self, invoice):
        return chf(self.fund.json("invoices", "show", invoice["number"])["open"])

    def movements(self, *options):
        return self.fund.json("bank", "list", *options)["movements"]

    def unassigned(self):
        return [(chf(each["unassigned"]), each["obstacle"]) for each in self.movements()]

    def gaps(self):
        return self.fund.json("bank", "list")["gaps"]


def amounts(invoices):
    return [(each["employer"] or "member", chf(each["amount"])) for each in invoices]
