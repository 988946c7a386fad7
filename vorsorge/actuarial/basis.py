"""An actuarial basis: what happens to people, by sex, age and calendar year."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from enum import StrEnum
from types import MappingProxyType
from typing import Any, Final, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from vorsorge.actuarial.arrays import Floats, Ints, floats, is_female
from vorsorge.actuarial.curves import LAST_AGE, Curve
from vorsorge.rules.ages import Sex
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import phrase, say

HORIZON: Final = LAST_AGE + 2
"""The years that a projection covers, after which nobody is left."""

SEXES: Final[Mapping[Sex, str]] = {"m": "men", "f": "women"}
SAMPLE_WARNING: Final = phrase("SAMPLE BASIS, not for a real valuation")
Status: TypeAlias = Literal["active", "pensioner", "disabled", "widowed"]


class Quantity(StrEnum):
    """The tables of a basis. Probabilities are yearly, and independent of each other."""

    ACTIVE_MORTALITY = "active_mortality"
    PENSIONER_MORTALITY = "pensioner_mortality"
    DISABLED_MORTALITY = "disabled_mortality"
    WIDOWED_MORTALITY = "widowed_mortality"  # by the survivor's own sex and age
    DISABILITY = "disability"
    RECOVERY = "recovery"
    TURNOVER = "turnover"
    SPOUSE_PROBABILITY = "spouse_probability"  # of leaving a spouse with a claim, on death
    SPOUSE_AGE = "spouse_age"
    CHILDREN = "children"  # the mean number with a claim
    CHILD_AGE = "child_age"

    @classmethod
    def mortality(cls, status: Status) -> "Quantity":
        return cls(f"{status}_mortality")

    @property
    def is_mortality(self) -> bool:
        return self.endswith("_mortality")

    @property
    def maximum(self) -> int:
        """1 for a probability."""
        return {"spouse_age": LAST_AGE, "children": 20, "child_age": 30}.get(self, 1)


@dataclass(frozen=True, slots=True, eq=False)
class Basis:
    """A named set of curves. It may be partial: asking for what it lacks is a `Refusal`.

    Show `label` on every result, and `credit` where there is one. `base_year` is the year that a
    period table describes, if known. `notes` say what an import assumed. `hazard` multiplies the
    force of mortality of men and of women; `longer_lived` sets it.
    """

    name: str
    curves: Mapping[tuple[Quantity, Sex], Curve]
    sample: bool = False
    credit: str = ""
    base_year: int | None = None
    notes: tuple[str, ...] = ()
    hazard: tuple[float, float] = (1.0, 1.0)

    def __post_init__(self) -> None:
        object.__setattr__(self, "curves", MappingProxyType(dict(self.curves)))
        for (quantity, sex), curve in self.curves.items():
            if not np.all((curve.values >= 0) & (curve.values <= quantity.maximum)):
                raise Refusal(
                    say(
                        "{table} must lie in 0..{most}",
                        table=table_of(quantity, sex),
                        most=quantity.maximum,
                    )
                )

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Basis) and self.to_document() == other.to_document()

    def __hash__(self) -> int:
        return hash((self.name, self.base_year, self.hazard))

    @property
    def generational(self) -> bool:
        return any(curve.generational for curve in self.curves.values())

    @property
    def label(self) -> str:
        """Always in English, since it is stored with the results."""
        if self.generational:
            label = phrase("{name} (generational{warning})")
        elif self.base_year:
            label = phrase("{name} (period {year}{warning})")
        else:
            label = phrase("{name} (period table{warning})")
        warning = f"; {SAMPLE_WARNING}" if self.sample else ""
        return label.format(name=self.name, year=self.base_year, warning=warning)

    def lacks(self, *quantities: Quantity) -> list[str]:
        """Which of these tables, by default of all, are missing: ["recovery of women"]."""
        missing = {
            quantity: [sex for sex in SEXES if (quantity, sex) not in self.curves]
            for quantity in quantities or Quantity
        }
        return [table_of(what, *who) for what, who in missing.items() if who]

    def require(self, *quantities: Quantity) -> None:
        """Refuses with everything that is missing at once."""
        if missing := self.lacks(*quantities):
            raise self._lacking(*missing)

    def _lacking(self, *tables: str) -> Refusal:
        return Refusal(
            say('the basis "{name}" lacks {tables}', name=self.name, tables=", ".join(tables))
        )

    def at(
        self,
        quantity: Quantity,
        sex: ArrayLike,
        age: ArrayLike,
        year: ArrayLike,
        where: ArrayLike = True,
    ) -> Floats:
        """A quantity for arrays, which broadcast, of sex ("f", "m"), age and calendar year.

        It is linear between whole ages. Outside `where` it is 0, and the basis need not have it.
        Beyond the end of a closed mortality table it is 1.
        """
        female, ages, years, wanted = np.broadcast_arrays(
            is_female(sex), floats(age), np.asarray(year, np.int64), np.asarray(where, np.bool_)
        )
        result = np.zeros(ages.shape)
        for each, chosen in zip(SEXES, (wanted & ~female, wanted & female), strict=True):
            if chosen.any():
                result[chosen] = self._read(quantity, each, ages[chosen], years[chosen])
        return result

    def yearly(
        self,
        quantity: Quantity,
        sex: ArrayLike,
        age: ArrayLike,
        year: ArrayLike,
        years: int,
        until: ArrayLike = HORIZON,
    ) -> Floats:
        """People by years: column t holds the quantity at `age` + t in `year` + t.

        A person's columns from t = `until` on are 0, and the basis need not have those ages.
        """
        t = np.arange(years)
        return self.at(
            quantity,
            is_female(sex)[..., None],
            floats(age)[..., None] + t,
            np.asarray(year)[..., None] + t,
            t < floats(until)[..., None],
        )

    def life_expectancy(
        self, sex: ArrayLike, age: ArrayLike, year: ArrayLike, status: Status = "pensioner"
    ) -> Floats:
        """The years left to live, with deaths in the middle of the year."""
        deaths = self.yearly(Quantity.mortality(status), sex, age, year, HORIZON)
        return floats(np.cumprod(1 - deaths, axis=-1).sum(axis=-1) + 0.5)

    def period(self, year: int) -> "Basis":
        """The period table of one calendar year. A period basis stays as it is."""
        if not self.generational:
            return self
        curves = {key: curve.in_year(year) for key, curve in self.curves.items()}
        return replace(self, curves=curves, base_year=year)

    def longer_lived(self, years: float, year: int, age: int = 65) -> "Basis":
        """The basis on which a pensioner of `age` in `year` lives `years` longer, or shorter.

        The force of mortality of every status and age is scaled, by one factor for each sex.
        """
        known = np.array([(Quantity.PENSIONER_MORTALITY, sex) in self.curves for sex in SEXES])
        sexes = np.array(list(SEXES))[known] if known.any() else list(SEXES)
        deaths = self.yearly(Quantity.PENSIONER_MORTALITY, sexes, age, year, HORIZON)
        alive = np.cumprod(1 - deaths, axis=-1)
        target = alive.sum(axis=-1) + years
        low, high = np.full(len(alive), 0.01), np.full(len(alive), 100.0)
        for _ in range(60):
            middle = (low + high) / 2
            excess = (alive ** middle[:, None]).sum(axis=-1) - target
            low, high = np.where(excess > 0, middle, low), np.where(excess > 0, high, middle)
        if not np.all(np.abs(excess) < 1e-6):
            raise Refusal(
                say(
                    "life expectancy at {age} cannot be shifted by {years:g} years",
                    age=age,
                    years=years,
                )
            )
        hazard = np.array(self.hazard)
        hazard[known] *= middle
        return replace(self, hazard=(float(hazard[0]), float(hazard[1])))

    def to_document(self) -> dict[str, Any]:
        """JSON types only. `from_document` restores every figure exactly."""
        return {
            "name": self.name,
            "sample": self.sample,
            "credit": self.credit,
            "base_year": self.base_year,
            "notes": list(self.notes),
            "hazard": list(self.hazard),
            "curves": {
                f"{quantity}:{sex}": self.curves[quantity, sex].to_document()
                for quantity, sex in sorted(self.curves)
            },
        }

    @classmethod
    def from_document(cls, document: Mapping[str, Any]) -> "Basis":
        curves = {}
        for key, curve in document["curves"].items():
            quantity, sex = key.split(":")
            curves[Quantity(quantity), sex] = Curve(**curve)
        sequences = {name: tuple(document[name]) for name in ("notes", "hazard")}
        return cls(**{**document, **sequences, "curves": curves})

    def _read(self, quantity: Quantity, sex: Sex, age: Floats, year: Ints) -> Floats:
        if (curve := self.curves.get((quantity, sex))) is None:
            raise self._lacking(table_of(quantity, sex))
        if quantity.is_mortality and curve.closed:
            age = np.minimum(age, curve.last_age)
        if (outside := age[~((age >= curve.first_age) & (age <= curve.last_age))]).size:
            raise Refusal(
                say(
                    'the basis "{name}" lacks {table} at age {age:g}: '
                    "its table runs from {first} to {last}",
                    name=self.name,
                    table=table_of(quantity, sex),
                    age=outside.min(),
                    first=curve.first_age,
                    last=curve.last_age,
                )
            )
        whole = age.astype(np.int64)
        values = curve.at(whole, year)
        if (part := age - whole).any():
            values = values + part * (curve.at(whole + (part > 0), year) - values)
        hazard = self.hazard[sex == "f"]
        return 1 - (1 - values) ** hazard if quantity.is_mortality and hazard != 1 else values


def table_of(quantity: Quantity, *sexes: Sex) -> str:
    """A table as a message names it."""
    if len(sexes) == len(SEXES):
        return say("{table} of men and women", table=quantity)
    if sexes == ("m",):
        return say("{table} of men", table=quantity)
    return say("{table} of women", table=quantity)
