"""Savings plans and benefit-primacy plans, projected as the ledger would book them."""

import numpy as np

from vorsorge.actuarial.arrays import Floats, floats
from vorsorge.actuarial.ias19 import tariffs
from vorsorge.actuarial.ias19.career import (
    Career,
    Continued,
    Promise,
    after,
    by_service,
    running,
    share,
)
from vorsorge.actuarial.ias19.outlook import Conversion
from vorsorge.rules.primacy import FIRST_SERVICE_AGE


def promise_of(career: Career) -> Promise:
    plan = career.outlook.plan
    if plan.average:
        return tariffs.average(career, plan.average)
    if plan.points:
        return tariffs.points(career, plan.points)
    return _primacy(career) if plan.primacy else _savings(career)


def _savings(career: Career) -> Promise:
    """The balance is the sum of a mandatory and an extra part, which may earn different rates."""
    members, outlook, interest = career.members, career.outlook, career.outlook.interest
    rates = career.credit_scale * career.saved
    credits_ = career.insured * rates
    whole = career.account(members["balance"], credits_, interest.plan)
    capital, earned = whole.balance, [whole.earned(0), whole.earned(1)]
    continued = whole.continued(career.insured, rates)
    if (interest.on_mandatory != interest.plan).any():
        for sign, rate in ((1, interest.on_mandatory), (-1, interest.plan)):
            part = career.account(members["mandatory"], career.bvg_credits, rate)
            capital = capital + sign * part.balance
            earned = [each + sign * part.earned(years) for years, each in enumerate(earned)]
            continued = continued + sign * part.continued(career.bvg_salary, career.bvg_rates)
    return Promise(
        capital=capital,
        pension=outlook.at_end.own(capital, lambda: career.mandatory.balance),
        disability=_on_capital(career, capital + career.insured * after(rates)),
        contributions=credits_,
        earned=(share(earned[0], capital), share(earned[1], capital)),
        continued=_converted(career, continued),
    )


def _on_capital(career: Career, capital: Floats) -> Floats:
    return career.outlook.at_reference.own(
        capital, lambda: career.mandatory.balance + career.bvg_ahead
    )


def _converted(career: Career, capital: Floats) -> Continued:
    rates = Conversion(*map(career.at_reference, career.outlook.at_end))
    salary, credits_ = career.bvg_salary, career.bvg_rates
    pension = rates.own(capital, lambda: career.mandatory.continued(salary, credits_))
    return Continued(capital, pension)


def _primacy(career: Career) -> Promise:
    """Witzel 2014, 3.3: each year's contribution is the level one that reaches the target."""
    members, outlook, steps = career.members, career.outlook, career.steps
    rule = outlook.plan.primacy
    assert rule is not None
    accrual = outlook.rate(lambda plan: plan.primacy.accrual_pct if plan.primacy else 0)
    highest = outlook.rate(lambda plan: plan.primacy.max_pct if plan.primacy else 0)
    possible = steps.months // 12 + 1 + steps.ahead - FIRST_SERVICE_AGE
    most = np.minimum(highest / accrual, possible)

    counting = steps.length * (steps.bvg_age >= FIRST_SERVICE_AGE)
    serving = counting * members["saving"] * (career.insured > 0)
    served, per_year = members["service"] + running(serving), career.insured * accrual
    ahead = after(counting)
    years = served + ahead
    if rule.salary == "final":
        target = np.minimum(years, most) * per_year
        until = (members["service"], served[0], served)
        today, next_year, then = (np.minimum(each, most) for each in until)
        raised = np.minimum(years, most)
    else:
        then = members["earned_pension"] + running(per_year * serving)
        counted = share(np.minimum(years, most), years)
        target, raised = (then + ahead * per_year) * counted, (serving + ahead) * counted
        today, next_year = members["earned_pension"], then[0]

    growth = outlook.growth(outlook.interest.plan)
    # All in today's money at the technical rate: what is needed, and what a yearly franc brings.
    price = 1 / (outlook.at_reference.plan * growth[-1])
    annuity = after(steps.length / growth) + steps.length / growth
    single = 0 * target
    if rule.raises == "single_premium":  # 3.3.7
        earlier = np.vstack([members["salary"], career.salary[:-1]])
        before, now = (
            outlook.insured_salary(s, members["level"]) for s in (earlier, career.salary)
        )
        single = np.maximum(now - before, 0) * (before > 0) * accrual * raised * price
    held, contributions, capital = floats(members["balance"]), 0 * target, 0 * target
    for t in range(steps.count):
        held = held + single[t]
        missing = np.maximum(target[t] * price[t] - held, 0)
        contributions[t] = share(missing, annuity[t]) * serving[t]
        held = held + contributions[t] / growth[t]
        capital[t] = held * growth[t]

    on_capital = _on_capital(
        career, capital + career.insured * after(career.credit_scale * career.saved)
    )
    return Promise(
        capital=capital,
        pension=outlook.at_end.own(capital, lambda: career.mandatory.balance),
        disability=target if outlook.plan.disability.basis == "target" else on_capital,
        contributions=contributions,
        earned=(by_service(today, then), by_service(next_year, then)),
        continued=_converted(career, np.maximum(target * price, capital / growth) * growth[-1]),
    )
