"""Which part of each benefit belongs to the service until a date (IAS 19.70-74 and 19.93)."""

from typing import NamedTuple

import numpy as np

from vorsorge.actuarial.arrays import Floats, floats
from vorsorge.actuarial.ias19.benefits import Benefits
from vorsorge.actuarial.ias19.career import Career, running, share
from vorsorge.actuarial.ias19.model import Method
from vorsorge.actuarial.ias19.outlook import saves_a_balance
from vorsorge.rules.money import WHOLE


class Attributed(NamedTuple):
    """Until one date, by the step with which service ends."""

    share: Floats
    negative: Floats
    """The employee's contributions that belong to that service and are only paid later."""


def attributed(owed: Benefits, method: Method) -> tuple[Attributed, Attributed]:
    """Until today, and until the end of next year."""
    career, steps = owed.career, owed.career.steps
    levelled = method.attribution == "straight_line" and saves_a_balance(career.outlook.plan)
    start = _start(career)
    brought = np.minimum(share(career.brought_in, owed.promise.capital), 1)
    to_serve, earnable = steps.time - start, 1 - brought
    if netted := levelled and method.negative_benefits:
        past = _past_rates(career, start)
        rates = past + running(career.employee_scale * steps.length * (steps.t >= start))

    def until(years: int) -> Attributed:
        earned, negative = owed.promise.earned[years], np.zeros((1, 1))
        if levelled:
            served = share(np.maximum(years * steps.length[0] - start, 0), to_serve)
            # Only where later service earns more does the straight line replace the formula.
            earned = np.maximum(earned, brought + earnable * served)
            if netted:
                unpaid = served * rates - (rates[0] if years else past)
                negative = career.insured * np.maximum(unpaid, 0) * ~career.members["disabled"]
        over = (steps.time <= years) | career.members["disabled"]
        return Attributed(np.where(over, 1, np.clip(earned, 0, 1)), negative)

    return until(0), until(1)


def _start(career: Career) -> Floats:
    """When service first leads to benefits, in years from today: the entry, or the first credit."""
    outlook = career.outlook
    first_age = int(np.argmax(outlook.scale(outlook.plan.savings.credits_pct) > 0))
    return floats(np.maximum(-career.members["employed"], first_age - career.steps.bvg_age[0]))


def _past_rates(career: Career, start: Floats) -> Floats:
    """The sum of the employee's rates over the service so far, on today's scale."""
    outlook, plan, age = career.outlook, career.outlook.plan, career.steps.bvg_age[0]

    def summed(rates: Floats) -> Floats:
        since_birth = np.concatenate([[0], rates.cumsum()])
        ends = np.interp([age + np.minimum(start, 0), age], range(len(since_birth)), since_birth)
        return floats(ends[1] - ends[0])

    savings = summed(outlook.scale(plan.savings.credits_pct)) * plan.savings.employee_share_pct
    risk = summed(outlook.scale(plan.risk.contribution_pct)) * plan.risk.employee_share_pct
    return floats((savings * career.members["saving"] + risk) / WHOLE)
