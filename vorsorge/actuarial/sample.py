"""The basis that ships: fitted mortality, and illustrative curves for all the rest."""

from functools import cache
from importlib.resources import files
from typing import Final

import numpy as np

from vorsorge.actuarial.arrays import Floats, floats
from vorsorge.actuarial.basis import Basis, Quantity
from vorsorge.actuarial.curves import Curve
from vorsorge.rules.ages import Sex
from vorsorge.rules.language import phrase

BASE_YEAR: Final = 2025
CREDIT: Final = phrase(
    "Fitted to figures of United Nations, Population Division, World Population Prospects 2024 "
    "(CC BY 3.0 IGO). Not endorsed by the UN."
)
ILLUSTRATIVE: Final = phrase(
    "The curves for disability, recovery, mortality of the disabled, spouses, children and "
    "turnover are illustrative."
)
_SPOUSE_AT_65: Final = {"m": 0.69, "f": 0.39}  # BVG 2020, as reported in the press
_SPOUSE_OLDER_BY: Final = {"m": -3, "f": 2}
_MEAN_DISABILITY: Final = 0.0028  # IV statistics 2020: new pensions from illness, ages 18 to 64


@cache
def sample_basis() -> Basis:
    """Generational, with base year 2025. `sample_basis().period(2025)` is the period table."""
    text = (files(__package__) / "data" / "sample-mortality.csv").read_text(encoding="utf-8")
    age, men, women, men_improve, women_improve = np.loadtxt(
        text.splitlines(), delimiter=",", skiprows=1, unpack=True
    )
    curves = _curves("m", age, men, men_improve) | _curves("f", age, women, women_improve)
    return Basis(
        "Sample", curves, sample=True, credit=CREDIT, base_year=BASE_YEAR, notes=(ILLUSTRATIVE,)
    )


def _curves(
    sex: Sex, age: Floats, deaths: Floats, improvement: Floats
) -> dict[tuple[Quantity, Sex], Curve]:
    def rising(middle: float, width: float) -> Floats:
        return floats(1 / (1 + np.exp((middle - age) / width)))

    disability = np.exp(0.06 * age) * (age < 65)
    partnered = rising(30, 3.5) * (1 - (rising(92, 7) if sex == "m" else rising(72, 8)))
    parent_age = 44 if sex == "m" else 41
    illustrative = {
        Quantity.DISABILITY: disability * _MEAN_DISABILITY / disability[18:65].mean(),
        Quantity.RECOVERY: 0.06 * (1 - rising(40, 7)) * (age < 65),
        Quantity.TURNOVER: (0.03 + 0.25 * (1 - rising(34, 7))) * (age < 65),
        Quantity.SPOUSE_PROBABILITY: partnered * _SPOUSE_AT_65[sex] / partnered[65],
        Quantity.SPOUSE_AGE: np.maximum(age + _SPOUSE_OLDER_BY[sex], 18),
        Quantity.CHILDREN: 1.3 * np.exp(-(((age - parent_age) / 11) ** 2)),
        Quantity.CHILD_AGE: 19 * rising(parent_age, 6),
    }
    fitted = Curve(0, deaths, BASE_YEAR, improvement)
    impaired = deaths + (1 - deaths) * 0.012 * (1 - rising(80, 6))
    curves = {
        Quantity.ACTIVE_MORTALITY: fitted,
        Quantity.PENSIONER_MORTALITY: fitted,
        Quantity.WIDOWED_MORTALITY: fitted,
        Quantity.DISABLED_MORTALITY: Curve(0, impaired, BASE_YEAR, improvement),
        **{quantity: Curve(0, values) for quantity, values in illustrative.items()},
    }
    return {(quantity, sex): curve for quantity, curve in curves.items()}
