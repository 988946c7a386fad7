"""Every movement with its calculation, and a pensioner's months."""

from collections.abc import Sequence
from typing import Any, Final

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from vorsorge.accounts.domain.chart import Account
from vorsorge.accounts.domain.explanation import AccountYear
from vorsorge.office import details, portal
from vorsorge.office.books import payments as of_books
from vorsorge.web.portal.common import chosen_year, for_members, own_id, plan_names, years_so_far

ACCOUNTS: Final = {
    Account.PLAN: (
        gettext_lazy("Retirement balance"),
        gettext_lazy("What is saved for you: contributions, deposits and interest."),
    ),
    Account.PENSION: (
        gettext_lazy("Yearly pension"),
        gettext_lazy("How your pension was set, and each change since."),
    ),
    Account.PENSION_POINTS: (
        gettext_lazy("Yearly pension in points"),
        gettext_lazy("Your pension is these points times the point value."),
    ),
    Account.ACCRUED_POINTS: (
        gettext_lazy("Points earned"),
        gettext_lazy("The yearly pension that you have earned so far, in points and not in CHF."),
    ),
    Account.CONTRIBUTION_POINTS: (
        gettext_lazy("Yearly contribution in points"),
        gettext_lazy("Your contribution divided by the point value. It earns your points."),
    ),
    Account.PENSION_CUT: (
        gettext_lazy("Reduction for over-compensation"),
        gettext_lazy("What is deducted from your yearly pension because of other benefits."),
    ),
    Account.LUMP_SUM: (
        gettext_lazy("Lump sum"),
        gettext_lazy("Capital that fell due to you, and its payment."),
    ),
    Account.RISK: (
        gettext_lazy("Risk contributions"),
        gettext_lazy("They pay for the cover for death and disability, and are not saved."),
    ),
    Account.COST: (
        gettext_lazy("Cost contributions"),
        gettext_lazy("They pay for the fund's administration, and are not saved."),
    ),
    Account.RECOVERY: (
        gettext_lazy("Recovery contributions"),
        gettext_lazy("They help to close the fund's deficit, and are not saved."),
    ),
    Account.RELIEF: (
        gettext_lazy("Contributions borne by the fund"),
        gettext_lazy("The part of the contributions that neither you nor your employer pays."),
    ),
    Account.SHADOW: (
        gettext_lazy("Mandatory share (BVG)"),
        gettext_lazy("The same account under the law's minimum, kept for comparison."),
    ),
}
"""In the order in which they matter to a member."""


@for_members
def movements(request: HttpRequest) -> HttpResponse:
    accounts = portal.movements(request.user, own_id(request))
    years = sorted({each.year for each in accounts}, reverse=True)
    context: dict[str, Any] = {}
    if years:
        year = chosen_year(request, years)
        sections = _sections([each for each in accounts if each.year == year])
        context = {"years": years, "year": year, "sections": sections}
        context["is_running"] = year == timezone.localdate().year
    return render(request, "portal/movements.html", context)


@for_members
def payments(request: HttpRequest) -> HttpResponse:
    year = chosen_year(request, years := years_so_far())
    months = portal.pension_months(request.user, own_id(request), year)
    context = {
        "years": years,
        "year": year,
        "months": months,
        "payments": of_books.to_person(request.user, own_id(request), year),
        "own": sum(each.pension for each in months),
        "children": sum(each.children for each in months),
        "total": sum(each.total for each in months),
        "details": details.of(request.user, own_id(request)),
    }
    return render(request, "portal/payments.html", context)


def _sections(accounts: Sequence[AccountYear]) -> list[dict[str, Any]]:
    names, order = plan_names(), list(ACCOUNTS)

    def where(account: AccountYear) -> str:
        """A plan has several parts after a second job, a re-entry or a disability."""
        name = names.get(account.plan, "")
        parts = sorted({each.employment for each in accounts if each.plan == account.plan} - {0})
        if len(parts) < 2 or not account.employment:
            return name
        number = parts.index(account.employment) + 1
        return _("%(plan)s, part %(number)s") % {"plan": name, "number": number}

    return [
        {
            "title": ACCOUNTS[each.account][0],
            "meaning": ACCOUNTS[each.account][1],
            "plan": where(each),
            "account": each,
            "total": sum(item.amount for item in each.items),
        }
        for each in sorted(accounts, key=lambda each: (order.index(each.account), each.employment))
    ]
