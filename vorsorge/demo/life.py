"""One sample person, and the rows that the import files get for them."""

from dataclasses import dataclass, field
from datetime import date, timedelta
from random import Random
from typing import Any, Final, TypeAlias

from stdnum import ean
from stdnum.ch import ssn

from vorsorge.accounts.domain.records import Past

Row: TypeAlias = dict[str, Any]

FIRST_YEAR: Final = 2019
LAST_YEAR: Final = 2025
"""The last year in which anything happens, so that the files are the same in every year."""

BUILDERS, CLINIC, HOTEL = "Beispiel Bau AG", "Exemple Santé SA", "Esempio Hotel Sagl"
SOFTWARE, BANK, WORKS = "Muster Informatik GmbH", "Modell Bank AG", "Fiktive Werke"

EMPLOYERS: Final = {
    BUILDERS: "bvg-minimum",
    CLINIC: "comfort",
    HOTEL: "bvg-minimum",
    SOFTWARE: "comfort",
    BANK: "classic",
    WORKS: "target",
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
    pensioners: list[Row] = field(default_factory=list)
    transactions: list[Row] = field(default_factory=list)
    late_transactions: list[Row] = field(default_factory=list)
    """Booked after their years are closed."""
    quiet: list[Row] = field(default_factory=list)
    """The members without a story."""


def ahv_number(index: int, block: int = 0) -> str:
    """A valid number from a few blocks, so that the sample's people are easy to tell."""
    digits = f"7560{block}{index + 1:07d}"
    number: str = ssn.format(digits + ean.calc_check_digit(digits))
    return number


class Life:
    """Each person has a seed of their own, so a larger sample contains every smaller one."""

    def __init__(self, people: Sample, index: int) -> None:
        self.people, self.index, self.random = people, index, Random(index)
        self.ahv_number = ahv_number(index)
        self.last_name = self.random.choice(_LAST_NAMES)
        self.row: Row = {}
        self._booked = self._relatives = 0

    def identity(self, born: str | date, sex: str | None = None) -> Row:
        sex = sex or self.random.choice("fm")
        return {
            "ahv_number": self.ahv_number,
            "last_name": self.last_name,
            "first_name": self.random.choice(_FIRST_NAMES[sex]),
            "birth_date": born,
            "sex": sex,
        }

    def enter(self, born: str | None = None, employer: str | None = None, **stated: Any) -> None:
        """With `born`, the person is taken over in the first year, and only `stated` is random."""
        random, entry = self.random, date(FIRST_YEAR, 1, 1)
        later = born is None and self.index % 4 == 3
        if later:
            entry = date(random.randint(FIRST_YEAR, LAST_YEAR - 2), random.randint(1, 12), 1)
        birth = date(entry.year - random.randint(19, 55), 1, 1) + timedelta(random.randrange(365))
        birth = date.fromisoformat(born) if born else birth
        age, level = (
            entry.year - birth.year,
            100 if born else random.choice((100, 100, 100, 80, 60)),
        )
        full_time = random.lognormvariate(11.1, 0.25) * (1 + (age - 19) / 100)
        salary = stated.pop(
            "salary", 91_000 if born else max(int(full_time * level / 13_000) * 130, 26_000)
        )
        saved = stated.pop("saved", int(max(age - 25, 0) * salary * random.uniform(0.05, 0.06)))
        bvg = int(min(saved * random.uniform(0.6, 0.85), max(age - 25, 0) * 6_000))
        employer = employer or random.choice(list(EMPLOYERS))
        self.row = self.identity(birth, stated.pop("sex", None)) | {
            "employer": employer,
            "plan": EMPLOYERS[employer],
            "entry_date": entry,
            "salary": salary,
            "employment_pct": level,
        }
        opening = {} if later else {"opening_balance": saved, "opening_bvg_balance": bvg}
        opening |= {} if later else {item.value: 0 for item in Past}
        self.people.members.append(self.row | opening | stated)
        if saved and later:
            self.book(entry + timedelta(40), "transfer_in", amount=saved, bvg_amount=bvg)

    def raises(self, until: int = LAST_YEAR) -> None:
        salary = self.row["salary"]
        for year in range(self.row["entry_date"].year + 1, until + 1):
            salary += int(salary * self.random.uniform(0, 0.03) / 13) * 13
            self.book(date(year, 1, 1), "salary", amount=salary, employer=self.row["employer"])

    def book(self, day: str | date, type_: str, *, late: bool = False, **details: Any) -> str:
        self._booked += 1
        reference = f"S{self.index + 1}-{self._booked}"
        row = {"reference": reference, "ahv_number": self.ahv_number, "date": day, "type": type_}
        (self.people.late_transactions if late else self.people.transactions).append(row | details)
        return reference

    def someone(self, born: str) -> Row:
        self._relatives += 1
        return self.identity(born) | {"ahv_number": ahv_number(self.index, self._relatives)}

    def relative(self, born: str) -> Row:
        return {f"relative_{name}": value for name, value in self.someone(born).items()}

    def dependant(self, relation: str, born: str, since: str | None = None, **details: Any) -> str:
        relative = self.relative(born)
        self.book(since or born, "dependant", relation=relation, **relative, **details)
        number: str = relative["relative_ahv_number"]
        return number

    def pensioner(
        self, born: str, pension_type: str, began: str, pension: int, **stated: Any
    ) -> None:
        place = {
            "employer": CLINIC,
            "plan": EMPLOYERS[CLINIC],
            "take_over_date": date(FIRST_YEAR, 1, 1),
        }
        amounts = {"pension": pension, "bvg_pension": pension * 3 // 5, "start_date": began}
        self.people.pensioners.append(
            self.identity(born) | place | amounts | {"pension_type": pension_type} | stated
        )
