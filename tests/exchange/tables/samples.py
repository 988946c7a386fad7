"""The layouts of the fund's files, and fictitious people to fill them with."""

from datetime import date

import xlsxwriter

from vorsorge.exchange.tables import AHV_NUMBER, AMOUNT, DATE, PERCENT, TEXT, Column, Table, choice
from vorsorge.exchange.tables.vocabulary import HEADERS, SEXES


def layout(required, **parsers):
    return [
        Column(name, parser, HEADERS[name], required=position < required)
        for position, (name, parser) in enumerate(parsers.items())
    ]


MEMBERS = layout(
    9,
    ahv_number=AHV_NUMBER,
    last_name=TEXT,
    first_name=TEXT,
    birth_date=DATE,
    sex=choice(SEXES),
    employer=TEXT,
    plan=TEXT,
    entry_date=DATE,
    salary=AMOUNT,
    employment_pct=PERCENT,
    opening_balance=AMOUNT,
    opening_bvg_balance=AMOUNT,
)
TRANSACTIONS = layout(
    4,
    reference=TEXT,
    ahv_number=AHV_NUMBER,
    date=DATE,
    type=TEXT,
    amount=AMOUNT,
    bvg_amount=AMOUNT,
    degree_pct=PERCENT,
    reverses=TEXT,
    end_date=DATE,
    employer=TEXT,
    plan=TEXT,
    new_employer=TEXT,
    new_plan=TEXT,
    birth_date=DATE,
    sex=choice(SEXES),
    employment_pct=PERCENT,
)

NAMES = [column.name for column in MEMBERS]
HEADER = ",".join(NAMES)
ANNA = (
    "756.1234.5678.97,Muster,Anna,1985-04-12,f,Beispiel AG,basis,2024-01-01,80000,100,50000,30000"
)
RENE = "756.0000.0000.02,Exemple,René,1970-12-31,m,Genève SA,basis,2024-07-01,85000.50,80,,"
CLEAN = f"{HEADER}\n{ANNA}\n{RENE}\n"
VALUES = [
    {
        "ahv_number": "756.1234.5678.97",
        "last_name": "Muster",
        "first_name": "Anna",
        "birth_date": date(1985, 4, 12),
        "sex": "f",
        "employer": "Beispiel AG",
        "plan": "basis",
        "entry_date": date(2024, 1, 1),
        "salary": 80_000_00,
        "employment_pct": 1_000_000,
        "opening_balance": 50_000_00,
        "opening_bvg_balance": 30_000_00,
    },
    {
        "ahv_number": "756.0000.0000.02",
        "last_name": "Exemple",
        "first_name": "René",
        "birth_date": date(1970, 12, 31),
        "sex": "m",
        "employer": "Genève SA",
        "plan": "basis",
        "entry_date": date(2024, 7, 1),
        "salary": 85_000_50,
        "employment_pct": 800_000,
    },
]
CLEAN_ROWS = [line.split(",") for line in CLEAN.splitlines()]


class Reading:
    """Everything that a table yields for a file."""

    def __init__(self, path, columns=MEMBERS):
        table = Table(path, columns)
        self.rows = list(table)
        self.values = [row.values for row in self.rows]
        self.problems = table.problems
        self.places = [(problem.row, problem.column) for problem in table.problems]
        self.notes = table.notes


def write_workbook(path, sheets, hidden=(), **options):
    """Writes rows by sheet name. A cell is a value, or a value and its number format."""
    with xlsxwriter.Workbook(path, {"default_date_format": "dd.mm.yyyy", **options}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            if name in hidden:
                sheet.hide()
            for r, row in enumerate(rows):
                for c, cell in enumerate(row):
                    if isinstance(cell, tuple):
                        sheet.write(r, c, cell[0], book.add_format({"num_format": cell[1]}))
                    else:
                        sheet.write(r, c, cell)
    return path
