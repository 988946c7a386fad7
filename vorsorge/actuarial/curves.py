"""One table of a basis: a quantity for one sex, by age and calendar year."""

from dataclasses import dataclass
from typing import Any, Final

import numpy as np

from vorsorge.actuarial.arrays import Floats, Ints, floats
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say

LAST_AGE: Final = 130


@dataclass(frozen=True, slots=True, eq=False)
class Curve:
    """One quantity for one sex, at consecutive ages from `first_age`.

    A generational curve has either `improvement`, q(x, t) = q(x) exp(-improvement(x) (t - year)),
    or a second axis of calendar years from `year`, whose last column holds for all later years.
    """

    first_age: int
    values: Floats
    year: int | None = None
    improvement: Floats | None = None

    def __post_init__(self) -> None:
        for name in ("values", "improvement"):
            if (given := getattr(self, name)) is not None:
                copy = np.array(given, dtype=np.float64)
                copy.flags.writeable = False
                object.__setattr__(self, name, copy)
        if not self.values.size or not 0 <= self.first_age <= self.last_age <= LAST_AGE:
            raise Refusal(say("a table needs ages between 0 and {last}", last=LAST_AGE))
        if self.generational and self.year is None:
            raise Refusal(say("a generational table needs its base year"))
        if self.improvement is not None and (
            self.improvement.shape != (len(self.values),) or not np.isfinite(self.improvement).all()
        ):
            raise Refusal(say("a table with improvement rates needs one for each age"))

    @property
    def last_age(self) -> int:
        return self.first_age + len(self.values) - 1

    @property
    def generational(self) -> bool:
        return self.improvement is not None or self.values.ndim == 2

    @property
    def closed(self) -> bool:
        """Whether, as a mortality table, it leaves no survivor."""
        return bool(np.all(self.values[-1] == 1))

    def at(self, age: Ints, year: Ints) -> Floats:
        """Ages must lie inside the curve."""
        row = age - self.first_age
        if self.year is not None and self.values.ndim == 2:
            if np.any(year < self.year):
                raise Refusal(
                    say(
                        "the generational table starts in {first}, not {year}",
                        first=self.year,
                        year=year.min(),
                    )
                )
            column = np.minimum(year - self.year, self.values.shape[1] - 1)
            return floats(self.values[row, column])
        values = self.values[row]
        if self.year is None or self.improvement is None:
            return values
        improved = values * np.exp(-self.improvement[row] * (year - self.year))
        return np.where(values == 1, 1.0, np.minimum(improved, 1))

    def in_year(self, year: int) -> "Curve":
        ages = np.arange(self.first_age, self.last_age + 1)
        return Curve(self.first_age, self.at(ages, np.full_like(ages, year)))

    def to_document(self) -> dict[str, Any]:
        return {
            "first_age": self.first_age,
            "values": self.values.tolist(),
            "year": self.year,
            "improvement": None if self.improvement is None else self.improvement.tolist(),
        }
