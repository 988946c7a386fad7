"""Employers, and their staff's salaries and contributions."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.translation import gettext as _

from vorsorge.accounts import fund
from vorsorge.office import access, employers
from vorsorge.office.roles import Right
from vorsorge.web.access import allow
from vorsorge.web.forms import refusals
from vorsorge.web.staff.forms import NameForm
from vorsorge.web.staff.pages import number, page, posted, readers


@allow(Right.READ_FUND, change=Right.BOOK)
def listing(request: HttpRequest) -> HttpResponse:
    form = NameForm(posted(request))
    if form.is_valid():
        with refusals(form):
            employer = employers.create(request.user, form.cleaned_data["name"])
            messages.success(request, _("The change is saved."))
            return redirect("staff:employer", employer.pk)
    return page(request, "employers", form=form, employers=employers.listing(request.user))


@readers
def show(request: HttpRequest, employer_id: int) -> HttpResponse:
    employer = access.employer(request.user, employer_id)
    form = NameForm(posted(request), initial={"name": employer.name})
    form.fields["name"].help_text = _("Files must use the new name from then on.")
    if form.is_valid():
        with refusals(form):
            employers.rename(request.user, employer_id, form.cleaned_data["name"])
            messages.success(request, _("The change is saved."))
            return redirect("staff:employer", employer_id)
    years = sorted(each for each in fund.current().rules.laws if each <= timezone.localdate().year)
    year = asked if (asked := number(request, "year")) and asked in years else years[-1]
    staff = employers.staff(request.user, employer_id, year, after=number(request))
    return page(
        request, "employer", employer=employer, form=form, page=staff, year=year, years=years[::-1]
    )
