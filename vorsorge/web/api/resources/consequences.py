"""What a change of the rules comes to, as approvals, uploads and rates all show it."""

from msgspec import Struct

from vorsorge.office import rules
from vorsorge.office.rules import RateChange
from vorsorge.rules.money import Money
from vorsorge.web.api.outputs import copied


class Correction(Struct):
    """What is posted to one member."""

    member_id: int
    balance: Money
    bvg_balance: Money
    pensions: Money


class Consequences(Struct):
    """What a change of the rules comes to."""

    changed: bool
    """False if the fund has it already."""
    rates: list[RateChange]
    """Also of the plans that follow the one concerned."""
    reopens: dict[str, int]
    """The plans whose closed years are worked through again, each from a year on."""
    members: int
    """How many are corrected. The three amounts are the sums of their corrections."""
    balance: Money
    bvg_balance: Money
    pensions: Money
    corrections: list[Correction]
    """The first 200."""
    warnings: list[str]

    @classmethod
    def of(cls, found: rules.Consequences) -> "Consequences":
        return copied(cls, found, corrections=[Correction(*each) for each in found.affected])
