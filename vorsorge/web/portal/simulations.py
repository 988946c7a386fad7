"""What a buy-in, a home, a retirement or another salary would do, and sending that as a request."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from typing import Any, Final

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from vorsorge.accounts.domain.figures import Figures
from vorsorge.office import members, requests, simulations, stating
from vorsorge.office.forms import Field
from vorsorge.office.labels import Label
from vorsorge.office.simulations import Kind, Limits, Simulation
from vorsorge.rules.errors import Refusal
from vorsorge.rules.money import Money
from vorsorge.web.forms import AmountField, DayField, PercentField, refusals
from vorsorge.web.portal.common import for_members, monthly, own_id, submitted

PURPOSES: Final[Mapping[str, Label]] = {
    Kind.BUY_IN: gettext_lazy("Pay in more, to raise your pension. It is usually tax-deductible."),
    Kind.HOME_WITHDRAWAL: gettext_lazy("Use part of your balance for a home that you live in."),
    Kind.RETIREMENT: gettext_lazy("Choose when you retire, and how much you take as capital."),
    Kind.SALARY: gettext_lazy("See what earning or working more or less does to your pension."),
}
_HELP: Final[Mapping[str, Mapping[str, Label]]] = {
    Kind.BUY_IN: {"date": gettext_lazy("Today, if you leave it empty.")},
    Kind.HOME_WITHDRAWAL: {"date": gettext_lazy("Today, if you leave it empty.")},
    Kind.RETIREMENT: {
        "date": gettext_lazy("Instead of an age."),
        "amount": gettext_lazy("Instead of a share."),
    },
    Kind.SALARY: {
        "amount": gettext_lazy("If you leave it empty, it follows the level of employment."),
        "date": gettext_lazy("The first of next month, if you leave it empty."),
    },
}
_TYPED: Final = {"amount": AmountField, "percent": PercentField, "date": DayField}
_REFRESHES_LIMITS: Final = {
    "hx-get": "",
    "hx-include": "#id_date, #id_age",
    "hx-select": "#limits > *",
    "hx-target": "#limits",
}
_COMPARED: Final[Mapping[Label, Callable[[Figures], Money]]] = {
    gettext_lazy("Expected pension, a year"): lambda each: each.projected_pension,
    gettext_lazy("Retirement balance"): lambda each: each.balance,
    gettext_lazy("Expected balance at retirement"): lambda each: each.projected_balance,
    gettext_lazy("Insured salary"): lambda each: each.insured_salary,
    gettext_lazy("Your contributions, a year"): lambda each: sum(
        part.employee_contribution for part in each.employments
    ),
    gettext_lazy("Disability pension, a year"): lambda each: each.disability_pension,
    gettext_lazy("Spouse's pension, a year"): lambda each: each.spouse_pension,
}


class SimulationForm(forms.Form):
    def __init__(
        self, data: QueryDict | None, kind: str, limits: Limits, employers: list[str]
    ) -> None:
        super().__init__(data)
        choices: dict[str, list[tuple[Any, Any]]] = {
            "age": [("", _("Reference age")), *((age, age) for age in limits.ages)],
            "employer": [(name, name) for name in employers],
        }
        for each in simulations.form(kind).fields:
            if each.name != "employer" or len(employers) > 1:
                self.fields[each.name] = field = _field(each, choices)
                field.help_text = _HELP[kind].get(each.name, "")
                if each.name in ("age", "date") and kind != Kind.SALARY:
                    field.widget.attrs |= _REFRESHES_LIMITS

    @property
    def stated(self) -> dict[str, str]:
        given = self.cleaned_data.items()
        return stating.as_text({name: value for name, value in given if value not in (None, "")})


class NoteForm(forms.Form):
    note = forms.CharField(
        label=gettext_lazy("Message to the fund"), widget=forms.Textarea, required=False
    )


@for_members
def choose(request: HttpRequest) -> HttpResponse:
    kinds = [(kind, Kind(kind).label, purpose) for kind, purpose in PURPOSES.items()]
    return render(request, "portal/simulations.html", {"kinds": kinds})


@for_members
def simulate(request: HttpRequest, kind: str) -> HttpResponse:
    """Amounts are posted, so that they stay out of addresses and logs."""
    user, person_id = request.user, own_id(request)
    context = {"kind": kind, "label": simulations.form(kind).label, "purpose": PURPOSES[kind]}
    try:
        limits = simulations.limits(user, person_id, kind)
    except Refusal as refusal:
        return render(request, "portal/simulation.html", context | {"refusal": refusal})
    form = SimulationForm(request.POST or None, kind, limits, _employers(request, kind))
    note, result = NoteForm(submitted(request, "send")), None
    if form.is_valid():
        with refusals(form, note):
            result = simulations.simulate(user, person_id, kind, form.stated)
            if note.is_valid():
                sent = requests.send(user, kind, form.stated, note.cleaned_data["note"])
                messages.success(request, _("Your request has been sent."))
                return redirect("portal:request", sent.pk)
    if result:
        limits = result.limits
    elif when := (request.POST or request.GET).dict():
        with suppress(Refusal):  # the form reports a day that is impossible
            limits = simulations.limits(user, person_id, kind, when)
    shown = {"form": form, "note": note, "limits": limits, **(_outcome(result) if result else {})}
    return render(request, "portal/simulation.html", context | shown)


def _field(field: Field, choices: Mapping[str, list[tuple[Any, Any]]]) -> forms.Field:
    if offered := choices.get(field.name):
        return forms.ChoiceField(label=field.label, required=field.name != "age", choices=offered)
    return _TYPED[field.kind](label=field.label, required=field.required)


def _employers(request: HttpRequest, kind: str) -> list[str]:
    if kind != Kind.SALARY:
        return []
    member = members.get(request.user, own_id(request))
    jobs = (each for each in member.figures.employments if not each.ended and not each.passive)
    return sorted({member.names.employers[each.employer] for each in jobs})


def _outcome(result: Simulation) -> dict[str, Any]:
    before, after = result.before, result.after
    retires = result.kind == Kind.RETIREMENT
    return {
        "result": result,
        "monthly": monthly(after.pension if retires else after.projected_pension),
        "monthly_before": monthly(before.projected_pension),
        "changes": list(_changes(before, after)),
    }


def _changes(before: Figures, after: Figures) -> Iterator[tuple[Label, Money, Money, Money]]:
    for label, read in _COMPARED.items():
        if (old := read(before)) != (new := read(after)):
            yield label, old, new, new - old
