"""What the portal's views share."""

from collections.abc import Sequence
from typing import Final

from django import forms
from django.http import HttpRequest, QueryDict
from django.utils import timezone
from django.utils.translation import gettext as _

from vorsorge.accounts import fund
from vorsorge.office import access
from vorsorge.office.roles import Right
from vorsorge.rules.errors import Refusal
from vorsorge.rules.money import Money, divide
from vorsorge.web.access import allow

for_members: Final = allow(Right.OWN_ACCOUNT)
for_employers: Final = allow(Right.OWN_STAFF)


def own_id(request: HttpRequest) -> int:
    person_id = access.require(request.user, Right.OWN_ACCOUNT).person_id
    assert person_id is not None
    return person_id


def submitted(request: HttpRequest, action: str) -> QueryDict | None:
    """The data of one of a page's several forms, if it is the one that was sent."""
    return request.POST if request.POST.get("action") == action else None


def years_so_far() -> list[int]:
    """The latest first."""
    today = timezone.localdate()
    return sorted((year for year in fund.current().rules.laws if year <= today.year), reverse=True)


def chosen_year(request: HttpRequest, years: Sequence[int]) -> int:
    """By default the first of them."""
    asked = request.GET.get("year") or str(years[0])
    if asked not in map(str, years):
        raise Refusal(_("There is nothing to show for this year."))
    return int(asked)


def cursor(request: HttpRequest) -> int | None:
    try:
        after: int | None = forms.IntegerField(required=False, min_value=1, max_value=2**62).clean(
            request.GET.get("after")
        )
    except forms.ValidationError:
        raise access.Missing from None
    return after


def plan_names() -> dict[str, str]:
    """By code, as each plan's latest version has it."""
    rules = fund.current().rules
    return {code: rules.plan(code, max(versions)).name for code, versions in rules.plans.items()}


def monthly(yearly: Money) -> Money:
    return divide(yearly, 12)
