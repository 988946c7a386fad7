"""A fund whose books start in September 2026, and its payment files as a bank would read them."""

from datetime import date
from decimal import Decimal
from itertools import count

import pytest
from lxml import etree

from tests.books.opening import open_books
from vorsorge.books.payments import outcomes
from vorsorge.demo.population import ahv_number
from vorsorge.rules.money import chf

IBAN, OTHER_IBAN = "CH5800791123000889012", "CH5604835012345678009"  # SIX's examples
QR_IBAN, QR_REFERENCE = "CH4431999123000889012", "210000000003139471430009017"
ADDRESS = {"street": "Musterweg", "house_number": "7", "postcode": "8000", "town": "Zürich"}


class File:
    def __init__(self, path):
        self.content = path.read_bytes()
        self.root = etree.fromstring(self.content)

    def all(self, path, within=None):
        steps = "/".join(f"{{*}}{step}" for step in path.split("/"))
        return (self.root if within is None else within).findall(f".//{steps}")

    def texts(self, path):
        return [each.text for each in self.all(path)]

    @property
    def amounts(self):
        return [Decimal(each) for each in self.texts("InstdAmt")]

    @property
    def by_name(self):
        return dict(zip(self.texts("Cdtr/Nm"), self.amounts, strict=True))

    def debit(self, day="2026-12-23"):
        meant = outcomes.named(message_id=self.texts("MsgId")[0])
        return outcomes.confirm(meant, chf(sum(self.amounts)), date.fromisoformat(day))

    def come_back(self, day="2026-12-24", less=0):
        (payment,) = outcomes.named(end_to_end_id=self.texts("EndToEndId")[0])
        return outcomes.reopen(payment.pk, chf(self.amounts[0] - less), date.fromisoformat(day))


class Books:
    def __init__(self, fund):
        self.fund, self.numbers = fund, count()
        open_books(fund, starts_on="2026-09-01")

    def pensioner(self, yearly=24_000, *, details=True, **columns):
        """Returns the AHV number."""
        row = {
            "ahv_number": ahv_number(next(self.fund.numbers)),
            "last_name": "Muster",
            "first_name": "Rita",
            "birth_date": "1950-03-03",
            "sex": "f",
            "take_over_date": "2026-01-01",
            "employer": "Beispiel AG",
            "plan": "bvg-minimum",
            "pension_type": "old_age",
            "pension": yearly,
            "bvg_pension": yearly,
            "start_date": "2014-04-01",
        } | columns
        self.fund.json(
            "import", "pensioners", self.fund.table("p.csv", [row]), "--create-employers"
        )
        if details:
            self.details(row["ahv_number"])
        return row["ahv_number"]

    def details(self, number, **columns):
        row = {"ahv_number": number, **ADDRESS, "iban": IBAN, "language": "en"} | columns
        return self.fund.json("import", "payees", self.fund.table("payees.csv", [row]))

    def pay(self, month):
        return self._written("pay", month)

    def send(self):
        return self._written("payments", "send")

    def open(self):
        return [(each["state"], Decimal(each["gross"])) for each in self.items()]

    def items(self):
        return self.fund.json("payments")["open"]

    def creditor(self, item, *options, iban=OTHER_IBAN, name="Stiftung Exempel"):
        place = "--postcode", "4000", "--town", "Basel"
        return self.fund.json(
            "payments", "creditor", item["id"], "--name", name, *place, "--iban", iban, *options
        )

    def _written(self, *command):
        path = self.fund.folder / f"pain-{next(self.numbers)}.xml"
        self.fund.run(*command, "--out", path)
        return File(path)


@pytest.fixture
def books(fund):
    yield Books(fund)
    assert fund.verify()["ok"]


@pytest.fixture
def valid(reference_file):
    def check(file):
        xsd = reference_file("formats/pain001/pain.001.001.09.ch.03.xsd")
        etree.XMLSchema(etree.parse(xsd)).assertValid(file.root)

    return check
