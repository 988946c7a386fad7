"""The old-age pension as a share of the last salary (Witzel 2014, 2.8). Rates are fractions."""

import numpy as np
from numpy.typing import ArrayLike

from vorsorge.actuarial.arrays import Floats, floats, growth
from vorsorge.rules.ages import Scale
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say
from vorsorge.rules.money import WHOLE


def replacement_ratio(
    credit_scale: Scale,
    conversion_rate: ArrayLike,
    interest: ArrayLike,
    salary_growth: ArrayLike,
    *,
    entry_age: int = 25,
    retirement_age: int = 65,
    savings: ArrayLike = 0,
) -> Floats:
    """The pension over the insured salary of the last year, for arrays that broadcast.

    Credits fall due at the end of each year, the last at `retirement_age` - 1. `savings` are
    brought in at entry, as a multiple of the first salary. Under the golden rule, when interest
    equals salary growth, the ratio is the conversion rate times the sum of the credit rates.
    """
    if entry_age >= retirement_age:
        raise Refusal(
            say(
                "entry at {entry} is not before retirement at {retirement}",
                entry=entry_age,
                retirement=retirement_age,
            )
        )
    ages = range(entry_age, retirement_age)
    gain = growth(interest) / growth(salary_growth, "salary growth")
    credited = np.polyval([credit_scale.at(age) / WHOLE for age in ages], gain)
    brought = floats(savings) * growth(interest) * gain ** (len(ages) - 1)
    return floats(floats(conversion_rate) * (credited + brought))


def golden_rule_table(
    credit_scale: Scale,
    conversion_rate: float,
    interest: ArrayLike,
    salary_growth: ArrayLike,
    *,
    entry_age: int = 25,
    retirement_age: int = 65,
    savings: float = 0,
) -> Floats:
    """Replacement ratios, with a row for each interest rate and a column for each growth rate."""
    return replacement_ratio(
        credit_scale,
        conversion_rate,
        floats(interest)[:, None],
        salary_growth,
        entry_age=entry_age,
        retirement_age=retirement_age,
        savings=savings,
    )
