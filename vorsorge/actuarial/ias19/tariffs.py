"""Average-contribution plans and points plans, projected as the ledger would book them.

Their disability pensions are lifelong, so nothing is `continued`.
"""

import numpy as np

from vorsorge.actuarial.arrays import Floats, floats
from vorsorge.actuarial.ias19.career import (
    Career,
    Continued,
    Promise,
    after,
    by_service,
    running,
    share,
)
from vorsorge.rules.collective import AgeTable, Average, Collective, Points
from vorsorge.rules.money import WHOLE


def average(career: Career, rule: Average) -> Promise:
    """Steiner 1978: a pension rate that is fixed at entry, on the last salary."""
    members, steps, ages = career.members, career.steps, rule.bases.ages
    today, age = (np.maximum(ages[-1] - steps.ahead + each, ages[0]) for each in (0, steps.time))
    annuity, benefits = _read(rule.bases, age)
    serving = career.saved * (steps.bvg_age >= ages[0]) * (career.insured > 0)

    # Who has no rights yet enters at the first age, and buys pension with what was brought in.
    joined = members["pension_rate"] > 0
    at_entry = (rule.base_rate_pct - rule.rate_step_pct * today) / WHOLE
    rate = np.where(joined, members["pension_rate"], at_entry)
    waiting = share(members["balance"], _read(rule.bases, today)[1])
    bought = np.where(joined, members["earned_pension"], waiting)

    # A lower salary leaves a paid-up pension, so the highest so far stands for the two.
    rated = np.maximum.accumulate(
        np.vstack([members["rated_salary"], career.insured * (serving > 0)])
    )
    salary, served = rated[1:], members["service"] + running(serving)
    owing = (age - steps.length > rule.back_payment_age) & (served - serving >= 1)
    yearly = salary * _rate(career, "contribution_pct")
    contributions = yearly * serving + np.diff(rated, axis=0) * owing * _rate(
        career, "back_payment_pct"
    )

    promised = salary * rate
    per_year = share(promised, served + ages[-1] - age)
    acquired = np.where(age < ages[-1], per_year * served, promised)
    surcharge = 1 + rule.exit_surcharge_pct / WHOLE * np.floor(served.round(4))
    by_scale = np.where(
        served.round(4) <= rule.exit_scale_years,
        (members["paid_in"] + running(contributions)) * surcharge,
        promised * benefits - yearly * annuity,
    )
    pension = np.maximum(acquired + bought, 0)
    until = (per_year * years + bought for years in (members["service"], served[0]))
    now, next_year = (by_service(each, pension) for each in until)
    return Promise(
        capital=np.maximum(np.maximum(by_scale, acquired * benefits) + bought * benefits, 0),
        pension=pension * _for_the_age(career, rule),
        disability=np.maximum(promised + bought, 0),
        contributions=contributions,
        earned=(now, next_year),
        continued=Continued(0 * pension, 0 * pension),
    )


def points(career: Career, rule: Points) -> Promise:
    """Schaetzle and Deprez 1961, in francs at next year's point value, which is held constant."""
    members, steps, ages = career.members, career.steps, rule.tariff.ages
    credit, premium_share, pension_value, *_ = _read(rule.tariff, floats(steps.bvg_age))
    paying = (steps.bvg_age >= ages[0]) & (steps.bvg_age < ages[-1])
    yearly = career.insured * career.credit_scale * members["saving"] * paying
    layers = np.diff(yearly, axis=0, prepend=members["contribution"][None, :])
    premium = members["premium"] + running(layers * paying * premium_share / 1000)  # (33, 35)

    base, per_franc = yearly, credit / 1000  # (36)
    if rule.entries == 2:
        base, per_franc = yearly - premium, 1 / pension_value  # (28)
    earning = per_franc * career.saved * paying
    accrued = members["earned_pension"] + running(base * earning)
    projected = np.maximum(accrued + base * after(earning), 0)

    *_, pensions, survivors, annuity = _read(rule.tariff, steps.bvg_age + steps.length)
    spouse = projected * career.outlook.rate(lambda plan: plan.death.spouse_pct)
    reserve = accrued * pensions + spouse * survivors - premium * annuity * (steps.t < steps.last)
    pension = np.maximum(accrued, 0)
    return Promise(
        capital=np.maximum(reserve, 0),  # (38)
        pension=pension * _for_the_age(career, rule),
        disability=pension,
        contributions=yearly * steps.length,
        earned=(by_service(members["earned_pension"], pension), by_service(pension[0], pension)),
        continued=Continued(0 * pension, 0 * pension),
        survivor_base=projected,
    )


def _rate(career: Career, key: str) -> Floats:
    return career.outlook.rate(lambda plan: getattr(plan.average, key))


def _read(table: AgeTable, age: Floats) -> list[Floats]:
    return [floats(np.interp(age, table.ages, each)) for each in np.array(table.rows, float).T]


def _for_the_age(career: Career, rule: Collective) -> Floats:
    late = career.steps.end_age - career.steps.reference / 12
    return floats(np.maximum(1 + late * rule.early_pct / WHOLE, 0))
