"""What the portal's views share."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from io import BytesIO
from typing import Final

from django import forms
from django.http import FileResponse, HttpRequest, QueryDict
from django.utils import timezone
from django.utils.translation import gettext as _

from vorsorge.accounts import fund
from vorsorge.office import access, stating
from vorsorge.office.roles import Right
from vorsorge.rules.errors import Refusal
from vorsorge.rules.money import Money, divide
from vorsorge.web.access import allow
from vorsorge.web.forms import sentence

for_members: Final = allow(Right.OWN_ACCOUNT)
for_employers: Final = allow(Right.OWN_STAFF)


def own_id(request: HttpRequest) -> int:
    person_id = access.require(request.user, Right.OWN_ACCOUNT).person_id
    assert person_id is not None
    return person_id


def submitted(request: HttpRequest, action: str) -> QueryDict | None:
    """The data of one of a page's several forms, if it is the one that was sent."""
    return request.POST if request.POST.get("action") == action else None


@contextmanager
def refusals(form: forms.BaseForm, *others: forms.BaseForm) -> Iterator[None]:
    """Shows each cause at its field, or else above the first form."""
    try:
        yield
    except Refusal as refusal:
        for cause in stating.causes(refusal):
            owner = next((each for each in others if cause.field in each.fields), form)
            owner.add_error(cause.field if cause.field in owner.fields else None, sentence(cause))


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


def attachment(name: str, content: bytes, content_type: str) -> FileResponse:
    return FileResponse(
        BytesIO(content), as_attachment=True, filename=name, content_type=content_type
    )
