"""A site with a few more pages, which use every shared part and declare access in every way."""

from datetime import date
from pathlib import Path

from django import forms as plain
from django.http import HttpResponse
from django.template import engines
from django.urls import path
from django.views import View

from vorsorge.office.access import Denied, Missing
from vorsorge.office.roles import Right, Role
from vorsorge.rules.errors import Refusal
from vorsorge.web import charts, forms, paging, urls
from vorsorge.web.access import allow, public
from vorsorge.web.navigation import Entry
from vorsorge.web.urls import handler400, handler403, handler404, handler429, handler500

__all__ = ["handler400", "handler403", "handler404", "handler429", "handler500", "urlpatterns"]

ENTRIES = (
    Entry("Components", "components", "Specimen"),
    Entry("Reading", "reading", "Specimen", start_of=(Role.AUDITOR,)),
)


class BuyIn(plain.Form):
    ahv_number = forms.AhvNumberField(label="AHV number")
    day = forms.DayField(label="Value date", initial=date(2025, 3, 1))
    amount = forms.AmountField(label="Amount", help_text="What has arrived.", initial=125_050)
    share = forms.PercentField(label="Share", required=False)
    source = plain.ChoiceField(choices=[(1, "Savings"), (2, "Pillar 3a")], widget=plain.RadioSelect)
    plan = plain.ChoiceField(choices=[(1, "Comfort")])
    consent = plain.BooleanField(label="The spouse consents", required=False)


@allow(Role.CLERK, Role.AUDITOR)
def components(request):
    form = BuyIn(request.POST or None)
    if form.is_valid():
        with forms.refusals(form):
            raise Refusal("at most <b>1'000.00</b> can be bought in", field="amount")
    saved = [round(5_000_000 * 1.09**year) for year in range(30)]
    past = charts.Series("Saved", saved[:10] + [None] * 20, area=True)
    future = charts.Series("Projected", [None] * 9 + saved[9:], area=True, dashed=True, colour=1)
    legal = charts.Series("Mandatory", [each // 2 for each in saved])
    flows = [
        charts.Series("Credits", [9e8, 11e8, 12e8, 14e8]),
        charts.Series("Interest", [2e8, 3e8, 1e8, 4e8]),
        charts.Series("Exits", [-3e8, -2e8, -6e8, -1e8]),
    ]
    context = {
        "form": form,
        "page": paging.page_of(request, saved, size=4),
        "line": charts.lines("Balance in CHF", range(2016, 2046), [past, future, legal]),
        "bars": charts.bars("Flows in CHF", range(2022, 2026), flows, stacked=True),
    }
    source = Path(__file__).with_suffix(".html").read_text(encoding="utf-8")
    return HttpResponse(engines["django"].from_string(source).render(context, request))


def answer(request):
    return HttpResponse("answered")


@allow(Right.READ_MEMBERS, change=Right.BOOK)
def reading(request):
    return answer(request)


@allow(Role.CLERK, Role.APPROVER)
class Handlers(View):
    def get(self, request):
        return answer(request)

    @allow(Right.APPROVE)
    def post(self, request):
        return answer(request)


@public
def failing(request, kind):
    raise {
        "denied": Denied(),
        "missing": Missing(),
        "refusal": Refusal("the year <2025> is closed"),
        "fault": KeyError("a secret"),
    }[kind]


urlpatterns = [
    path("components/", components, name="components"),
    path("reading/", reading, name="reading"),
    path("handlers/", Handlers.as_view()),
    path("undeclared/", answer),
    path("failing/<kind>/", failing),
    *urls.urlpatterns,
]
