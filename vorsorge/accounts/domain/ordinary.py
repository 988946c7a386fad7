"""All that the short path of `quiet` is known to get right. Whatever is not listed, it declines.

So a new fact, field, account, measure or plan setting goes the way of the walk until someone has
listed it here, and has given it a place in `tests/accounts/test_quiet_years.py`.
"""

from collections.abc import Callable, Collection, Iterator
from datetime import date
from functools import cache
from operator import attrgetter
from typing import Final

from msgspec import Struct

from vorsorge.accounts.domain.cases.employment import LevelSet, SalarySet
from vorsorge.accounts.domain.cases.entry import Entered, TakenOver
from vorsorge.accounts.domain.cases.past import PastStated
from vorsorge.accounts.domain.chart import ART17, Account
from vorsorge.accounts.domain.position import Employment, Position
from vorsorge.accounts.domain.records import Records
from vorsorge.rules.documents import Document
from vorsorge.rules.measures import Measure
from vorsorge.rules.plan import Plan, minimum_plan
from vorsorge.rules.terms import Terms

NOTICES: Final = frozenset({SalarySet, LevelSet, PastStated})
"""Facts that move no money."""

FACTS: Final = NOTICES | {Entered, TakenOver}
"""They count from the start of their day, and what they move was posted when they were booked."""

ACCOUNTS: Final = frozenset({Account.PLAN, Account.SHADOW, *ART17})

_MEASURES: Final = frozenset(
    {
        Measure.INTEREST,
        Measure.INTEREST_CUT,
        Measure.RECOVERY_CONTRIBUTION,
        Measure.PENSION_INCREASE,
    }
)


def _fields(names: str) -> frozenset[str]:
    return frozenset(names.split())


# What is listed below may have any value. All else has to be as in the minimum plan, or unset.
_SETTINGS: Final = _fields("""
    code name extends valid_from rounding
    salary.threshold salary.ceiling salary.deduction salary.minimum salary.deduction_max_pct
    salary.threshold_by_level salary.deduction_by_level salary.ceiling_by_level
    savings.credits_pct savings.employee_share_pct savings.interest_pct
    savings.interim_interest_pct savings.leavers_keep_interim savings.projection_interest_pct
    savings.transfers_count_from savings.after_reference_age
    risk.contribution_pct risk.employee_share_pct risk.covers_unpaid_leave
    cost.contribution_pct cost.per_year cost.employee_share_pct
    recovery.permitted recovery.employee_share_pct recovery.lowers_art17
    exit.art17 exit.withdrawals_with_interest exit.stay_from_age exit.stay_on_lower_salary
    buy_in home retirement disability death
""")
_OF_EMPLOYMENT: Final = _fields("""
    number plan employer balances since placed_since salary level salary_event salary_since
    former_salary leave_until
""")
_OF_RECORDS: Final = _fields("""
    original_entry art17_estimated benefit_at_50 civil_status married_on benefit_at_marriage
    transfers pledged divorce_gap bvg_divorce_gap pillar_3a vested_elsewhere benefits_drawn arrival
    reservation_until brought_on reported unshared_divorce
""")
_OF_POSITION: Final = _fields("birth_date sex employments own records age_rule")


def _unlisted(sample: Struct, listed: Collection[str]) -> tuple[Callable[[Struct], object], object]:
    """What reads the other fields, and their values in the sample."""
    read = attrgetter(*(name for name in sample.__struct_fields__ if name not in listed))
    return read, read(sample)


_POSITION: Final = _unlisted(Position(date.min, "f"), _OF_POSITION)
_RECORDS: Final = _unlisted(Records(), _OF_RECORDS)
_EMPLOYMENT: Final = _unlisted(Employment.starting(1, 1, "", date.min, 0, 0, 0), _OF_EMPLOYMENT)


def is_ordinary(position: Position, employment: Employment) -> bool:
    return (
        _POSITION[0](position) == _POSITION[1]
        and _RECORDS[0](position.records) == _RECORDS[1]
        and _EMPLOYMENT[0](employment) == _EMPLOYMENT[1]
    )


def are_ordinary(terms: Terms) -> bool:
    own, usual = (list(_others(plan, _SETTINGS)) for plan in (terms.plan, _minimum()))
    return _MEASURES.issuperset(terms.decided) and own == usual


def _others(section: Document, listed: Collection[str], prefix: str = "") -> Iterator[object]:
    for name, value in section:
        if prefix + name not in listed:
            nested = isinstance(value, Document)
            yield list(_others(value, listed, f"{prefix}{name}.")) if nested else value


@cache
def _minimum() -> Plan:
    return Plan.validated(minimum_plan())
