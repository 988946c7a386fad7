from django.http import HttpRequest, HttpResponse

from vorsorge.office.fund import overview, runs
from vorsorge.web.fund import charts
from vorsorge.web.fund.pages import page, readers


@readers
def show(request: HttpRequest) -> HttpResponse:
    found = overview.get(request.user)
    return page(
        request,
        "dashboard",
        fund=found,
        year=found.years[-1] if found.years else None,
        valuation=found.valuations[-1] if found.valuations else None,
        runs=found.unfinished_runs or runs.listing(request.user, size=4).items,
        balances=charts.balances(found.years),
        coverage=charts.coverage(found.valuations),
    )
