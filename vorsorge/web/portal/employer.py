"""An employer's own staff: salaries and contributions, and nothing else about them."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_POST

from vorsorge.members.models import Employer
from vorsorge.office import access, employers, exports
from vorsorge.office.roles import Right
from vorsorge.web.portal.common import chosen_year, cursor, for_employers, plan_names, years_so_far
from vorsorge.web.results import follow


@for_employers
def staff(request: HttpRequest) -> HttpResponse:
    employer, years, after = _own(request), years_so_far(), cursor(request)
    year, names = chosen_year(request, years), plan_names()
    page = employers.staff(request.user, employer.pk, year, after=after)
    context = {
        "employer": employer,
        "years": years,
        "year": year,
        "page": page,
        "lines": [(each, names[each.plan]) for each in page.items],
        "is_whole": not (after or page.next),
        "employee_total": sum(each.employee_contributions for each in page.items),
        "employer_total": sum(each.employer_contributions for each in page.items),
    }
    return render(request, "portal/employer.html", context)


@for_employers
@require_POST
def export(request: HttpRequest) -> HttpResponse:
    year = chosen_year(request, years_so_far())
    return follow(request, exports.contributions.start(request.user, _own(request).pk, year))


def _own(request: HttpRequest) -> Employer:
    employer = access.require(request.user, Right.OWN_STAFF).employer
    assert employer is not None
    return employer
