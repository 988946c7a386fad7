"""The questions whose answers are kept beside a stored fund."""

import json

QUESTIONS = (
    "show --all --on 2021-12-31",
    "show --all --on 2026-12-20",
    "report 2025",
    "valuation",
    "ias19-show",
    "books balance 2026",
    "books operating-account 2026",
    "seal 2025",
    "verify",
)


def answer(fund, question):
    return [json.loads(line) for line in fund.run(*question.split(), "--json").splitlines()]


def as_far_as(stored, now):
    """Today's answer without the keys that have been added since."""
    if isinstance(stored, dict) and isinstance(now, dict):
        return {key: as_far_as(stored[key], now[key]) for key in stored if key in now}
    if isinstance(stored, list) and isinstance(now, list) and len(stored) == len(now):
        return list(map(as_far_as, stored, now))
    return now
