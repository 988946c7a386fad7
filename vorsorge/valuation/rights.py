"""Reads the accounts that a plan type keeps beyond an extract's columns."""

from typing import Final

import numpy as np

from vorsorge.accounts.domain.chart import Account
from vorsorge.accounts.domain.schemes.average import RATE_UNIT
from vorsorge.actuarial.arrays import Floats, floats
from vorsorge.rules.money import WHOLE
from vorsorge.rules.terms import Terms
from vorsorge.valuation.columns import Rows
from vorsorge.valuation.extract import Extract

AVERAGE: Final = Account.PENSION_RATE, Account.RATED_SALARY, Account.BOUGHT_PENSION


def balances(extract: Extract, rows: Rows, *accounts: Account) -> Floats:
    """Accounts by rows, for rows of employments."""
    positions = extract.positions
    held = [
        positions[stream].employments[number].balances
        for stream, number in rows[["stream", "number"]].tolist()
    ]
    return np.array([[each.get(account, 0) for each in held] for account in accounts], np.float64)


def disability_pensions(extract: Extract, terms: Terms, parts: Rows) -> Floats:
    """What a plan with a tariff insures, in centimes a year."""
    if terms.plan.points:
        (accrued,) = balances(extract, parts, Account.ACCRUED_POINTS)
        return floats(np.maximum(accrued, 0) * terms.point_value / WHOLE)
    rate, salary, bought = balances(extract, parts, *AVERAGE)
    return floats(np.maximum(rate * RATE_UNIT / WHOLE * salary + bought, 0))
