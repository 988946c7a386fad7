"""Periods, deadlines and payment references."""

import re
from collections.abc import Iterable
from datetime import date, timedelta
from enum import StrEnum
from typing import Final

from stdnum import iso11649
from stdnum.ch import esr
from stdnum.iso7064 import mod_97_10

from vorsorge.rules.calendar import ONE_DAY, add_months

MONTHS: Final = {"monthly": 1, "quarterly": 3, "yearly": 12}

Days = tuple[date, date]
"""The first and the last."""


class Occasion(StrEnum):
    """Why something is charged, in the order of an invoice's parts."""

    PERIOD = "period"
    SINGLE_PREMIUM = "single_premium"
    CORRECTION = "correction"


def last_period_end(frequency: str, day: date) -> date:
    """The end of the last month, quarter or year that is over at the end of `day`."""
    after = day + ONE_DAY
    return after.replace(month=after.month - (after.month - 1) % MONTHS[frequency], day=1) - ONE_DAY


def within(spans: Iterable[Days], first: date, last: date) -> Days | None:
    """From the earliest to the latest of their days that lie between these two."""
    cut = [(max(since, first), min(until, last)) for since, until in spans]
    cut = [(since, until) for since, until in cut if since <= until]
    return (min(cut)[0], max(until for _, until in cut)) if cut else None


def legal_deadline(through: date) -> date:
    """The end of the first month after the year (Art. 66 para 4 BVG)."""
    return date(through.year + 1, 1, 31)


def due_day(through: date, issued_on: date, days_to_pay: int) -> date:
    """The agreed term, but not beyond the law's while that can still be met."""
    agreed, latest = issued_on + timedelta(days=days_to_pay), legal_deadline(through)
    return min(agreed, latest) if issued_on < latest else agreed


def report_day(due_on: date) -> date:
    """What is still unpaid then must be reported to the supervisor (Art. 58a para 1 BVV 2)."""
    return add_months(due_on, 3)


def reference(number: int, *, qr: bool, prefix: str = "") -> str:
    """A QR reference for a QR-IBAN, and else a creditor reference (ISO 11649)."""
    if qr:
        digits = prefix + str(number).zfill(26 - len(prefix))
        return f"{digits}{esr.calc_check_digit(digits)}"
    return f"RF{mod_97_10.calc_check_digits(f'{number:08}RF')}{number:08}"


def grouped(reference: str) -> str:
    """As it is printed."""
    return str((iso11649 if reference.startswith("RF") else esr).format(reference))


def references_in(text: str) -> set[str]:
    """Those that a payer has typed into the message, where they do not belong."""
    compact = "".join(text.upper().split())
    return set(re.findall(r"RF[0-9]{10}|(?<![0-9])[0-9]{27}(?![0-9])", compact))
