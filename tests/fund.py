"""A fund for tests to talk to. Everything goes through the commands and files that users have."""

import csv
import json
from decimal import Decimal
from itertools import count
from textwrap import dedent

from click.testing import CliRunner

from vorsorge.cli.root import root
from vorsorge.demo.population import ahv_number


def chf(amount):
    return Decimal(str(amount))


class Refused(Exception):
    """A command exited non-zero. The message is its standard error."""

    def __init__(self, result):
        super().__init__(result.stderr)
        self.stdout = result.stdout


class Fund:
    def __init__(self, folder):
        self.folder = folder
        self.numbers = count()
        self.references = count(1)
        self.stderr = ""

    def run(self, *arguments):
        result = CliRunner().invoke(root, [str(each) for each in arguments], catch_exceptions=False)
        self.stderr = result.stderr
        if result.exit_code:
            raise Refused(result)
        return result.stdout

    def json(self, *arguments):
        return json.loads(self.run(*arguments, "--json"))

    def file(self, name, text):
        path = self.folder / name
        path.write_text(dedent(text).lstrip("\n"), encoding="utf-8")
        return path

    def table(self, name, rows):
        path = self.folder / name
        with path.open("w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, list({key: None for row in rows for key in row}))
            writer.writeheader()
            writer.writerows(rows)
        return path

    def plan(self, code, body="", *options, valid_from="1985-01-01"):
        heading = f'code = "{code}"\nname = "{code}"\nvalid_from = {valid_from}\n'
        return self.json("import", "plan", self.file("plan.toml", heading + dedent(body)), *options)

    def member_row(self, entry_date, *, born="1985-04-12", sex="m", **columns):
        return {
            "ahv_number": columns.pop("ahv_number", None) or ahv_number(next(self.numbers)),
            "last_name": "Muster",
            "first_name": "Kim",
            "birth_date": born,
            "sex": sex,
            "employer": "Beispiel AG",
            "plan": "bvg-minimum",
            "entry_date": entry_date,
            "salary": 80_000,
        } | columns

    def import_members(self, rows, *options):
        path = self.table("members.csv", rows)
        return self.json("import", "members", path, "--create-employers", *options)

    def import_transactions(self, rows, *options):
        path = self.table("transactions.csv", rows)
        return self.json("import", "transactions", path, "--create-employers", *options)

    def join(self, entry_date, **columns):
        row = self.member_row(entry_date, **columns)
        self.import_members([row])
        return Member(self, row)

    def close_year(self, year, *options):
        return self.json("close-year", year, "--catch-up", *options)

    def credit(self, through, *options):
        return self.json("credit", "--through", through, *options)

    def verify(self):
        return self.json("verify")

    def event_count(self):
        return self.verify()["events"]


class Member:
    def __init__(self, fund, row):
        self.fund, self.row, self.ahv_number = fund, row, row["ahv_number"]

    def also_join(self, entry_date, **columns):
        kept = {key: value for key, value in self.row.items() if not key.startswith("opening")}
        self.fund.import_members([kept | {"entry_date": entry_date} | columns])

    def transaction(self, type_, date, **columns):
        reference = f"T{next(self.fund.references)}"
        row = {"reference": reference, "ahv_number": self.ahv_number, "date": date, "type": type_}
        return row | columns

    def book(self, type_, date, **columns):
        """Returns the transaction's reference."""
        row = self.transaction(type_, date, **columns)
        self.fund.import_transactions([row])
        return row["reference"]

    def reverse(self, reference):
        return self.book("reversal", "2026-12-01", reverses=reference)

    def show(self, on, *options):
        return self.fund.json("show", self.ahv_number, "--on", on, *options)

    def figure(self, name, on, *options):
        """An amount of `show`, by its dotted path."""
        value = self.show(on, *options)
        for key in name.split("."):
            value = value[key]
        return Decimal(value)

    def balance(self, on, *options):
        return self.figure("balance", on, *options)

    def bvg_balance(self, on, *options):
        return self.figure("bvg_balance", on, *options)

    def events(self, type_=None):
        events = self.fund.json("history", self.ahv_number)["events"]
        return [event for event in events if type_ in (None, event["type"])]
