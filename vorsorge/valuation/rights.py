"""Reads the accounts that a plan type keeps beyond an extract's columns."""

import numpy as np

from vorsorge.accounts.domain.chart import Account
from vorsorge.actuarial.arrays import Floats
from vorsorge.valuation.columns import Rows
from vorsorge.valuation.extract import Extract


def balances(extract: Extract, rows: Rows, *accounts: Account) -> Floats:
    """Accounts by rows, for rows of employments."""
    positions = extract.positions
    held = [
        positions[stream].employments[number].balances
        for stream, number in rows[["stream", "number"]].tolist()
    ]
    return np.array([[each.get(account, 0) for each in held] for account in accounts], np.float64)
