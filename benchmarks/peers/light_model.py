"""The IAS 19 model of one enveloping plan, in `heavylight`, on arrays of members.

It has just the rules that this plan uses. `basis` holds tables by step and cohort: decrements,
conversion rates, and the worth today of each pension that may start.
"""

from typing import Any

import numpy as np
from heavylight import LightModel, Model

from vorsorge.actuarial.arrays import Floats

Array = Any


class Formulas:
    """Each method is cached. Step `t` is a year, and the last ends at the reference age."""

    data: dict[str, Array]
    basis: dict[str, Array]
    steps: int

    def _table(self, name: str, t: int) -> Array:
        return self.basis[name][t].take(self.data["cohort"])

    def length(self, t: int) -> Array:
        return self._table("length", t)

    def salary(self, t: int) -> Array:
        return (self.salary(t - 1) if t else self.data["salary"]) * self.basis["salary_growth"]

    def _coordinated(self, t: int, limits: str, level: Array) -> Array:
        threshold, ceiling, deduction, least = self.basis[limits] * self.basis["limit_growth"] ** t
        above = np.minimum(self.salary(t), ceiling) - deduction * level
        return np.maximum(above, least) * (self.salary(t) > threshold)

    def insured(self, t: int) -> Array:
        return self._coordinated(t, "limits", self.data["level"])

    def bvg_salary(self, t: int) -> Array:
        return self._coordinated(t, "bvg_limits", 1)

    def rate(self, t: int) -> Array:
        return self._table("credit", t)

    def bvg_rate(self, t: int) -> Array:
        return self._table("bvg_credit", t)

    def credit(self, t: int) -> Array:
        return self.insured(t) * self.rate(t)

    def interest(self, t: int) -> Array:
        return 1 + self.basis["interest"][t] * self.length(t)

    def bvg_interest(self, t: int) -> Array:
        return 1 + self.basis["bvg_interest"][t] * self.length(t)

    def balance(self, t: int) -> Array:
        before = self.balance(t - 1) if t else self.data["balance"]
        return before * self.interest(t) + self.credit(t)

    def shadow(self, t: int) -> Array:
        before = self.shadow(t - 1) if t else self.data["shadow"]
        return before * self.bvg_interest(t) + self.bvg_salary(t) * self.bvg_rate(t)

    def brought_in(self, t: int) -> Array:
        return (self.brought_in(t - 1) if t else self.data["art17_deposits"]) * self.bvg_interest(t)

    def paid_in(self, t: int) -> Array:
        before = self.paid_in(t - 1) if t else self.data["art17_own"]
        return before * self.bvg_interest(t) + self.credit(t) * self.basis["employee_share"]

    def capital(self, t: int) -> Array:
        return np.maximum(self.balance(t), self.shadow(t))

    def vested(self, t: int) -> Array:
        art17 = self.brought_in(t) + self.paid_in(t) * self._table("surcharge", t)
        return np.maximum(self.capital(t), art17)

    def ahead(self, t: int, bvg: bool) -> tuple[Array, Array, Array]:
        """After this step: the growth of 1, and the credits on 1 without and with interest."""
        if t == self.steps - 1:
            return 1, 0, 0
        growth, plain, grown = self.ahead(t + 1, bvg)
        rate = (self.bvg_rate if bvg else self.rate)(t + 1)
        interest = (self.bvg_interest if bvg else self.interest)(t + 1)
        return growth * interest, plain + rate, grown + rate * growth

    def disabled_survival(self, t: int) -> Array:
        if t == self.steps - 1:
            return 1
        return self.disabled_survival(t + 1) * (1 - self._table("disabled_death", t + 1))

    def at_reference(self, name: str) -> Array:
        return self.basis[name][self.data["last"], self.data["cohort"]]

    def _family(self, own: Array, bvg: Array) -> tuple[Array, Array, Array]:
        own = np.maximum(own, bvg)
        return own, own * self.basis["spouse"], own * self.basis["child"]

    def _retiring(self, balance: Array, shadow: Array, table: Any) -> Array:
        own, spouse, child = self._family(balance * table("conversion"), shadow * table("bvg"))
        pension = own * table("OLD_AGE") + spouse * table("OLD_AGE_SPOUSE")
        pension += child * table("OLD_AGE_CHILD")
        cash = self.basis["lump_sum"]
        return cash * np.maximum(balance, shadow) * table("CASH") + (1 - cash) * pension

    def risk_pensions(self, t: int) -> tuple[Array, Array, Array]:
        capital = self.balance(t) + self.insured(t) * self.ahead(t, False)[1]
        shadow = self.shadow(t) + self.bvg_salary(t) * self.ahead(t, True)[1]
        own = capital * self._table("reference_conversion", t)
        own = np.maximum(own, self.insured(t) * self.basis["disability_pension"])
        return self._family(own, shadow * self._table("reference_bvg", t))

    def discount(self, t: int) -> Array:
        return self._table("CASH", t)

    def on_death(self, t: int) -> Array:
        _, spouse, child = self.risk_pensions(t)
        capital = self.balance(t) * (1 - self._table("married", t)) + self.insured(t)
        pensions = spouse * self._table("WIDOWED", t) + child * self._table("ORPHANS", t)
        return pensions + capital * self.discount(t)

    def on_disability(self, t: int) -> Array:
        own, spouse, child = self.risk_pensions(t)
        value = own * self._table("TEMPORARY", t) + spouse * self._table("TEMPORARY_SPOUSE", t)
        value += child * self._table("DISABLED_CHILD", t)
        plan, law = self.ahead(t, False), self.ahead(t, True)
        balance = self.balance(t) * plan[0] + self.insured(t) * plan[2]
        shadow = self.shadow(t) * law[0] + self.bvg_salary(t) * law[2]
        later = self._retiring(balance, shadow, self.at_reference)
        return value + self.disabled_survival(t) * later

    def causes(self, t: int) -> tuple[Array, Array, Array]:
        return self._table("death", t), self._table("disability", t), self._table("turnover", t)

    def through(self, t: int) -> Array:
        death, disability, turnover = self.causes(t)
        return (1 - death) * (1 - disability) * (1 - turnover)

    def retirement(self, t: int) -> Array:
        return self.through(t) * self._table("retiring", t)

    def staying(self, t: int) -> Array:
        return self.through(t) - self.retirement(t)

    def in_service(self, t: int) -> Array:
        return self.in_service(t - 1) * self.staying(t - 1) if t else 1

    def benefits(self, t: int) -> Array:
        causes, value = self.causes(t), 0
        amounts = self.on_death(t), self.on_disability(t), self.vested(t) * self.discount(t)
        for cause, amount in enumerate(amounts):
            one, other = causes[cause - 1], causes[cause - 2]
            value += causes[cause] * (1 - (one + other) / 2 + one * other / 3) * amount
        if self.basis["anyone_retires"][t]:
            worth = self._retiring(self.balance(t), self.shadow(t), lambda n: self._table(n, t))
            value += self.retirement(t) * worth
        return value

    def earned(self, t: int, years: int) -> Array:
        if t:
            return self.earned(t - 1, years) * self.interest(t)
        return self.data["balance"] * self.interest(0) + years * self.credit(0)

    def start(self) -> Array:
        return np.maximum(-self.data["employed"], 25 - self.data["age"])

    def service(self, t: int) -> Array:
        return np.maximum(self._table("time", t) - self.start(), 1e-300)

    def past_rates(self) -> Array:
        summed, age = self.basis["employee_rates_since_birth"], self.data["age"]
        return summed[age] - np.interp(
            age + np.minimum(self.start(), 0), range(len(summed)), summed
        )

    def employee_rates(self, t: int) -> Array:
        before = self.employee_rates(t - 1) if t else self.past_rates()
        return before + self._table("employee_rate", t) * (t >= self.start())

    def kept(self, t: int) -> Array:
        return np.minimum(self.brought_in(t) / self.balance(t), 1)

    def ending(self, t: int) -> Array:
        return self.insured(t) * (1 - self.staying(t)) * self.discount(t)

    def past_service(self, years: int) -> Array:
        return np.maximum(np.minimum(years, self.length(0)) - self.start(), 0)

    def obligation(self, t: int, years: int) -> Array:
        """Until this step, for the service until today (0) or until next year's end (1)."""
        served, kept = self.past_service(years) / self.service(t), self.kept(t)
        share = np.maximum(self.earned(t, years) / self.balance(t), kept + (1 - kept) * served)
        paid = self.employee_rates(0) if years else self.past_rates()
        negative = np.maximum(served * self.employee_rates(t) - paid, 0) * self.ending(t)
        value = self.in_service(t) * (self.benefits(t) * share - negative)
        return value + self.obligation(t - 1, years) if t else value

    def results(self) -> Floats:
        """Each member's obligation and service cost."""
        for t in range(self.steps):
            today, next_year = self.obligation(t, 0), self.obligation(t, 1)
        return np.stack([today, (next_year - today) * self.basis["discount"]])


class Plain(Formulas, Model):
    """The library's cheaper cache, which keeps everything."""


class Light(Formulas, LightModel):
    """After a rehearsal, it drops each result when it has last been used."""
