"""A member's pension at a glance."""

from collections.abc import Sequence
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from vorsorge.accounts.domain.figures import Status
from vorsorge.office import access, labels, members, portal
from vorsorge.office.access import Topic, User
from vorsorge.rules.errors import Refusal
from vorsorge.statements import issuing, wording
from vorsorge.statements.data import Content
from vorsorge.web import charts, formats
from vorsorge.web.portal import figures
from vorsorge.web.portal.common import for_members, monthly, own_id, plan_names


@for_members
def show(request: HttpRequest) -> HttpResponse:
    try:
        context = _overview(request.user, own_id(request))
    except Refusal as refusal:  # this is where a login lands, so it must not be an error page
        context = {"refusal": refusal}
    return render(request, "portal/overview.html", context)


def _overview(user: User, person_id: int) -> dict[str, Any]:
    member = members.get(user, person_id)
    found, insured = member.figures, figures.is_insured(member.figures)
    context = {
        "member": member,
        "found": found,
        "status": labels.STATUSES[found.status],
        "insured": insured,
        "headline": list(figures.headline(found)),
        "pension": list(figures.pension(found)),
        "savings": list(figures.savings(found)),
        "plans": _plans(member),
        "chart": chart(portal.chart(user, person_id)) if insured else None,
    }
    if found.employments and found.status is not Status.DECEASED:
        person = access.readable(user, person_id, Topic.FIGURES)
        content = issuing.preview(person, found.on).content
        rates = dict.fromkeys(each.projection_interest_pct for each in content.parts)
        context |= {
            "cover": list(figures.cover(found, content.risks)),
            "ages": _ages(content),
            "interest": " / ".join(map(formats.rate, rates)),
        }
    return context


def _plans(member: members.Member) -> list[dict[str, Any]]:
    """Those that still insure something, and a pension that moves with a point value."""
    names, parts = plan_names(), member.figures.employments
    running = list(filter(figures.is_running, parts))
    return [
        {
            "name": names[each.plan],
            "employer": member.names.employers.get(each.employer),
            "part": each,
            "is_running": each in running,
            "sole_pension": member.figures.projected_pension if running == [each] else None,
        }
        for each in parts
        if each in running or (each.points and each.pension)
    ]


def _ages(content: Content) -> list[dict[str, Any]]:
    return [
        {"age": wording.age(each.age_months), "at": each, "monthly": monthly(each.pension.plan)}
        for each in content.prospects
    ]


def chart(points: Sequence[portal.Point]) -> SafeString | None:
    """One point a year, since they are spaced evenly: today stands for this year."""
    past = [each for each in points if not each.projected]
    if not past:
        return None
    today, ahead = past[-1], points[len(past) :]
    ahead = [each for each in ahead if each.on.year > today.on.year] or ahead
    shown = [*past, *ahead]
    if len(shown) < 2 or not any(each.balance for each in shown):
        return None
    series = [
        charts.Series(
            _("So far"), [None if each.projected else each.balance for each in shown], area=True
        ),
        charts.Series(
            _("Projection"),
            [each.balance if each.projected or each is today else None for each in shown],
            area=True,
            dashed=True,
            colour=1,
        ),
        charts.Series(_("BVG share"), [each.bvg_balance for each in shown], colour=2),
    ]
    years = [_("Today") if each is today else str(each.on.year) for each in shown]
    return charts.lines(_("Your balance, in CHF"), years, series, heading=_("Year"))
