"""What must be in place before capital leaves the fund: consents and maintenance reports."""

from datetime import date, timedelta
from typing import Final

from vorsorge.accounts.domain.position import Position
from vorsorge.accounts.domain.records import CivilStatus, Hold
from vorsorge.accounts.domain.walk import Walk
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import phrase, say
from vorsorge.rules.money import chf

REPORTED_FROM: Final = chf(1_000)  # Art. 40 para 3 BVG
_WAIT: Final = timedelta(days=30)  # Art. 40 para 6 BVG


def check_consent(walk: Walk, consent: bool | None, article: str) -> None:
    """A consent that was refused stops the booking. One that is unknown only holds the payment."""
    if consent is False and walk.position.records.may_have_spouse:
        cause = say(
            "the spouse or registered partner must consent in writing ({article}); "
            "if the member has none, book the civil status",
            article=article,
        )
        raise Refusal(cause, field="consent")


def hold_for_spouse(position: Position, on: date, version: int, consent: bool | None) -> None:
    status = position.records.civil_status
    if not consent and status is None:
        _hold(position, Hold(version, on, phrase("the civil status is unknown")))
    elif not consent and status is CivilStatus.MARRIED:
        _hold(position, Hold(version, on, phrase("the spouse's written consent is missing")))


def hold_for_pledgee(position: Position, on: date, version: int) -> None:
    """Art. 9 WEFV."""
    if position.records.pledged:
        _hold(position, Hold(version, on, phrase("the pledgee's written consent is missing")))


def _hold(position: Position, hold: Hold) -> None:
    position.note(holds=(*position.records.holds, hold))


def check_maintenance(walk: Walk) -> None:
    records = walk.position.records
    if records.maintenance_notice is None:
        return
    if records.maintenance_report is None:
        cause = say(
            "the member was flagged as a maintenance debtor on {noticed}; "
            "report this payment to the cantonal office, book a maintenance_report, "
            "and pay 30 days after its delivery at the earliest (Art. 40 BVG)",
            noticed=records.maintenance_notice,
        )
        raise Refusal(cause, field="date")
    if walk.day < (earliest := records.maintenance_report + _WAIT):
        cause = say(
            "the member was flagged as a maintenance debtor on {noticed}; it may be paid from "
            "{earliest}, 30 days after the report was delivered (Art. 40 para 6 BVG)",
            noticed=records.maintenance_notice,
            earliest=earliest,
        )
        raise Refusal(cause, field="date")
