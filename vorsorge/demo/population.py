"""The sample's people and what happens to them, as rows of the two import files."""

from dataclasses import dataclass, field
from datetime import date, timedelta
from random import Random
from typing import Any, Final, TypeAlias

from stdnum import ean
from stdnum.ch import ssn

Row: TypeAlias = dict[str, Any]

FIRST_YEAR: Final = 2019
LAST_YEAR: Final = 2025
"""The last year in which anything happens, so that the files are the same in every year."""

EMPLOYERS: Final = {
    "Beispiel Bau AG": "bvg-minimum",
    "Exemple Santé SA": "comfort",
    "Esempio Hotel Sagl": "bvg-minimum",
    "Muster Informatik GmbH": "comfort",
}

_LAST_NAMES: Final = (
    "Muster", "Beispiel", "Exemple", "Esempio", "Modèle", "Campione", "Probst-Muster", "Fiktiv",
    "Imaginaire", "Fittizio", "Vorlage", "Spécimen",
)  # fmt: skip
_FIRST_NAMES: Final = {
    "f": ("Anna", "Chloé", "Giulia", "Heidi", "Léa", "Madlaina", "Nora", "Ursula"),
    "m": ("Beat", "Étienne", "Gian", "Jürg", "Luca", "Noah", "Reto", "Urs"),
}


@dataclass
class Sample:
    members: list[Row] = field(default_factory=list)
    transactions: list[Row] = field(default_factory=list)
    late_transactions: list[Row] = field(default_factory=list)
    """Booked after their years are closed."""


def ahv_number(index: int) -> str:
    """A valid number from one block, so that the sample's people are easy to tell."""
    digits = f"75600{index + 1:07d}"
    number: str = ssn.format(digits + ean.calc_check_digit(digits))
    return number


def sample(size: int) -> Sample:
    """Each person has a seed of their own, so a larger sample contains every smaller one."""
    people = Sample()
    for index in range(size):
        _Life(people, index).live()
    return people


class _Life:
    def __init__(self, people: Sample, index: int) -> None:
        self.people, self.index, self.random = people, index, Random(index)
        self.ahv_number, self.count = ahv_number(index), 0
        random = self.random
        self.taken_over = index % 4 != 3
        self.entry = date(FIRST_YEAR, 1, 1)
        if not self.taken_over:
            self.entry = date(random.randint(FIRST_YEAR, LAST_YEAR - 1), random.randint(1, 12), 1)
        self.age = random.randint(19, 55)
        self.born = date(self.entry.year - self.age, 1, 1) + timedelta(random.randrange(365))
        self.employer = random.choice(list(EMPLOYERS))
        self.level = random.choice((100, 100, 100, 100, 80, 60))
        full_time = random.lognormvariate(11.1, 0.25) * (1 + (self.age - 19) / 100)
        self.salary = max(int(full_time * self.level / 100 / 130) * 130, 24_700)

    def live(self) -> None:
        self._enter()
        for year in range(self.entry.year + 1, LAST_YEAR + 1):
            self.salary += int(self.salary * self.random.uniform(0, 0.03) / 13) * 13
            self._book(date(year, 1, 1), "salary", amount=self.salary)
        stories = (self._late_transfer, self._change, self._leave, self._second_job, self._slip)
        if (turn := self.index % 20) < len(stories):
            stories[turn]()

    def _enter(self) -> None:
        random, sex = self.random, self.random.choice("fm")
        saved = int(max(self.age - 25, 0) * self.salary * random.uniform(0.05, 0.08))
        bvg = int(saved * random.uniform(0.55, 0.85))
        self.row: Row = {
            "ahv_number": self.ahv_number,
            "last_name": random.choice(_LAST_NAMES),
            "first_name": random.choice(_FIRST_NAMES[sex]),
            "birth_date": self.born,
            "sex": sex,
            "employer": self.employer,
            "plan": EMPLOYERS[self.employer],
            "entry_date": self.entry,
            "salary": self.salary,
            "employment_pct": self.level,
        }
        opening = {"opening_balance": saved, "opening_bvg_balance": bvg} if self.taken_over else {}
        self.people.members.append(self.row | opening)
        if saved and not self.taken_over:
            self._book(self.entry + timedelta(40), "transfer_in", amount=saved, bvg_amount=bvg)

    def _book(self, day: date, type_: str, *, late: bool = False, **details: Any) -> str:
        self.count += 1
        reference = f"S{self.index + 1}-{self.count}"
        row = {"reference": reference, "ahv_number": self.ahv_number, "date": day, "type": type_}
        (self.people.late_transactions if late else self.people.transactions).append(row | details)
        return reference

    def _other_employer(self) -> str:
        return self.random.choice([name for name in EMPLOYERS if name != self.employer])

    def _late_transfer(self) -> None:
        self._book(date(2023, 6, 30), "transfer_in", amount=10_000, bvg_amount=4_000, late=True)

    def _change(self) -> None:
        employer, day = self._other_employer(), date(LAST_YEAR, 7, 1)
        self._book(day, "employer_change", new_employer=employer)
        if EMPLOYERS[employer] != EMPLOYERS[self.employer]:
            self._book(day, "plan_change", new_plan=EMPLOYERS[employer])

    def _leave(self) -> None:
        self._book(date(2024, 4, 1), "unpaid_leave", end_date=date(2024, 6, 30))

    def _second_job(self) -> None:
        employer = self._other_employer()
        job = {
            "employer": employer,
            "plan": EMPLOYERS[employer],
            "entry_date": date(LAST_YEAR, 3, 1),
        }
        self.people.members.append(self.row | job | {"salary": 26_000, "employment_pct": 20})

    def _slip(self) -> None:
        wrong = self._book(date(2022, 9, 30), "transfer_in", amount=52_000, bvg_amount=9_000)
        self._book(date(LAST_YEAR, 2, 3), "reversal", reverses=wrong, late=True)
        self._book(date(2022, 9, 30), "transfer_in", amount=25_000, bvg_amount=9_000, late=True)
