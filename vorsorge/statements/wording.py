"""The names of things on a statement, and Swiss formats, which all four languages share."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import TYPE_CHECKING, Final

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext

from vorsorge.accounts.domain.chart import Account
from vorsorge.accounts.domain.chart import Kind as Flow
from vorsorge.accounts.domain.records import CivilStatus
from vorsorge.accounts.domain.transactions import Destination
from vorsorge.rules.money import WHOLE, Money, Rate, percent, swiss
from vorsorge.statements.data import SETTLED, Detail, Kind, Pair

if TYPE_CHECKING:
    from django_stubs_ext import StrPromise

FLOWS: Final[Mapping[str, "StrPromise"]] = {
    Flow.EMPLOYEE: gettext_lazy("paid by you"),
    Flow.EMPLOYER: gettext_lazy("paid by your employer"),
    Flow.IN_PLACE: gettext_lazy("paid by you in the employer's place"),
    Flow.WAIVER: gettext_lazy("borne by the fund"),
    Flow.REVALUATION: gettext_lazy("Adjustment to the value of your rights"),
    Flow.REPRICING: gettext_lazy("Change of the point value"),
    Flow.TAKE_OVER: gettext_lazy("Balance taken over"),
    Flow.TRANSFER_IN: gettext_lazy("Vested benefits brought in"),
    Flow.BUY_IN: gettext_lazy("Buy-in"),
    Flow.HOME_REPAYMENT: gettext_lazy("Repayment of a home withdrawal"),
    Flow.DIVORCE_IN: gettext_lazy("Received after a divorce"),
    Flow.BUY_BACK: gettext_lazy("Buy-back after a divorce"),
    Flow.SURPLUS: gettext_lazy("Share of surplus"),
    Flow.SINGLE_PREMIUM: gettext_lazy("Single premium for a rise in salary"),
    Flow.TOP_UP: gettext_lazy("Added to reach the legal minimum"),
    Flow.HOME_WITHDRAWAL: gettext_lazy("Withdrawal for a home"),
    Flow.DIVORCE_OUT: gettext_lazy("Transferred after a divorce"),
    Flow.CAPITAL: gettext_lazy("Taken as a lump sum"),
    Flow.CONVERSION: gettext_lazy("Converted into a pension"),
    Flow.RELEASE: gettext_lazy("Released to the fund"),
    Flow.PAYOUT: gettext_lazy("Paid out"),
}
CONTRIBUTIONS: Final = {
    Account.PLAN: gettext_lazy("for savings"),
    Account.RISK: gettext_lazy("for death and disability"),
    Account.COST: gettext_lazy("for administration"),
    Account.RECOVERY: gettext_lazy("for the fund's recovery"),
}
DESTINATIONS: Final[Mapping[str, "StrPromise"]] = {
    Destination.FUND: gettext_lazy("Transferred to your new fund on %(day)s"),
    Destination.ACCOUNT: gettext_lazy("Transferred to a vested-benefit institution on %(day)s"),
    Destination.SUBSTITUTE: gettext_lazy("Transferred to the substitute scheme on %(day)s"),
    Destination.CASH: gettext_lazy("Paid in cash on %(day)s"),
    SETTLED: gettext_lazy("Overpayment settled on %(day)s"),
}
CIVIL_STATUS: Final = {
    CivilStatus.SINGLE: gettext_lazy("single"),
    CivilStatus.MARRIED: gettext_lazy("married or in a registered partnership"),
    CivilStatus.DIVORCED: gettext_lazy("divorced"),
    CivilStatus.WIDOWED: gettext_lazy("widowed"),
}
DETAILS: Final = {
    "mandatory_balance": gettext_lazy("Mandatory part of the balance"),
    "target_pension": gettext_lazy("Target pension, a year"),
    "years_acquired": gettext_lazy("Years of insurance acquired"),
    "years": gettext_lazy("Years of insurance at the reference age"),
    "pension_rate": gettext_lazy("Pension rate, of the insured salary"),
    "bought_pension": gettext_lazy("Further pension bought, a year"),
    "point_value": gettext_lazy("Value of a point, CHF"),
    "contribution_points": gettext_lazy("Yearly contribution, in points"),
    "accrued_points": gettext_lazy("Pension earned so far, in points"),
    "projected_points": gettext_lazy("Expected pension, in points"),
    "pension_points": gettext_lazy("Variable pension included, in points"),
}


def title(kind: Kind, on: date) -> str:
    titles = {
        Kind.ANNUAL: _("Pension statement %(year)s"),
        Kind.ON_DEMAND: _("Pension statement as at %(day)s"),
        Kind.EXIT: _("Exit statement as at %(day)s"),
        Kind.BUY_IN: _("Tax certificate for buy-ins %(year)s"),
        Kind.PENSIONS: _("Tax certificate for pensions %(year)s"),
    }
    return titles[kind] % {"year": on.year, "day": day(on)}


def flow(kind: str) -> str:
    return str(FLOWS.get(kind) or _("Other movements"))


def day(on: date) -> str:
    return f"{on:%d.%m.%Y}"


def francs(amount: Money) -> str:
    return f"CHF {swiss(amount)}"


def pair(amounts: Pair) -> tuple[str, str]:
    return swiss(amounts.plan), swiss(amounts.bvg)


def rate(value: Rate) -> str:
    return f"{percent(value)}%"


def detail(line: Detail) -> str:
    if line.unit == "number":
        return f"{(Decimal(line.value) / WHOLE).normalize():,f}".replace(",", "'")
    return swiss(line.value) if line.unit == "money" else rate(line.value)


def age(in_months: int) -> str:
    years, months = divmod(in_months, 12)
    if not months:
        return _("At %(years)s") % {"years": years}
    text = ngettext(
        "At %(years)s and %(months)s month", "At %(years)s and %(months)s months", months
    )
    return text % {"years": years, "months": months}
