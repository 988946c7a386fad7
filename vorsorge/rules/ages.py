"""What the law makes of a birth date."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from functools import lru_cache
from typing import Final, Literal, NamedTuple, TypeAlias

from vorsorge.rules.calendar import add_months, month_end
from vorsorge.rules.money import Rate

Sex: TypeAlias = Literal["f", "m"]

RISK_COVER_AGE: Final = 18  # Art. 7 para 1 BVG
LATEST_RETIREMENT_AGE: Final = 70  # Art. 13 para 2 and Art. 33b BVG
OLDEST_AGE: Final = 120


def bvg_age(birth_date: date, year: int) -> int:
    """Calendar year minus birth year (Art. 13 BVV 2)."""
    return year - birth_date.year


class AgeRule(NamedTuple):
    """What a plan says about retirement ages, where the law's text leaves it open."""

    on_the_eve: bool = False
    """Someone born on the 1st completes an age the day before, and so in the month before."""
    women_1939_to_1941: int = 63


USUAL_AGES: Final = AgeRule()


def depends_on_rule(birth_date: date) -> bool:
    return birth_date.day == 1 or 1939 <= birth_date.year <= 1941


def reference_age_months(birth_year: int, sex: Sex, rule: AgeRule = USUAL_AGES) -> int:
    """The cohort's reference age, which follows the AHV (Art. 13 para 1 BVG)."""
    if sex == "m" or birth_year >= 1964:
        return 65 * 12
    if birth_year >= 1961:
        return 64 * 12 + 3 * (birth_year - 1960)
    if birth_year >= 1942:
        return 64 * 12
    return (rule.women_1939_to_1941 if birth_year >= 1939 else 62) * 12


def day_at(birth_date: date, age_months: int, rule: AgeRule = USUAL_AGES) -> date:
    """The day by whose end an age is completed."""
    return add_months(birth_date, age_months) - _lead(birth_date, rule)


def last_day_at(birth_date: date, age_months: int, rule: AgeRule = USUAL_AGES) -> date:
    """The end of the month in which an age is reached. A pension starts on the day after."""
    return month_end(day_at(birth_date, age_months, rule))


def age_in_months(birth_date: date, day: date, rule: AgeRule = USUAL_AGES) -> int:
    """The months completed by the end of a day."""
    day += _lead(birth_date, rule)
    months = (day.year - birth_date.year) * 12 + day.month - birth_date.month
    return months if add_months(birth_date, months) <= day else months - 1


@lru_cache(maxsize=65_536)
def reference_day(birth_date: date, sex: Sex, rule: AgeRule = USUAL_AGES) -> date:
    """The last day of mandatory insurance (Art. 10 para 2 BVG, Art. 21 para 2 AHVG)."""
    return last_day_at(birth_date, reference_age_months(birth_date.year, sex, rule), rule)


@lru_cache(maxsize=65_536)
def reference_days(birth_date: date, sex: Sex) -> frozenset[date]:
    """Under any plan."""
    rules = (AgeRule(eve, age) for eve in (False, True) for age in (62, 63))
    return frozenset(reference_day(birth_date, sex, rule) for rule in rules)


def _lead(birth_date: date, rule: AgeRule) -> timedelta:
    return timedelta(rule.on_the_eve and birth_date.day == 1)


@dataclass(frozen=True, slots=True)
class Scale:
    """Rates by age. Each step holds from its age on; below the first the rate is zero."""

    rates: tuple[Rate, ...]

    @classmethod
    def of(cls, steps: Mapping[int, Rate]) -> "Scale":
        rates, rate = [], 0
        for age in range(OLDEST_AGE + 1):
            rate = steps.get(age, rate)
            rates.append(rate)
        return cls(tuple(rates))

    def at(self, age: int) -> Rate:
        return self.rates[min(age, OLDEST_AGE)] if age >= 0 else 0
