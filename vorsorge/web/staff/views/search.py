"""Finding a member."""

from django import forms
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext_lazy as _

from vorsorge.office import search
from vorsorge.web.staff.forms import employer_choices, plan_choices
from vorsorge.web.staff.pages import number, page, readers


class SearchForm(forms.Form):
    q = forms.CharField(
        label=_("Name or AHV number"),
        required=False,
        widget=forms.SearchInput({"autocomplete": "off", "autofocus": True}),
    )
    employer = forms.TypedChoiceField(
        label=_("Employer"), choices=employer_choices, coerce=int, empty_value=None, required=False
    )
    plan = forms.ChoiceField(label=_("Plan"), choices=plan_choices, required=False)


@readers
def members(request: HttpRequest) -> HttpResponse:
    form, found = SearchForm(request.GET), None
    if form.is_valid():
        asked = form.cleaned_data
        found = search.people(
            request.user,
            asked["q"],
            employer_id=asked["employer"],
            plan=asked["plan"],
            after=number(request),
        )
    return page(request, "members", form=form, page=found)
