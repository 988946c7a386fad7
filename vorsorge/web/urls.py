from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import include, path
from django.views.i18n import set_language

from vorsorge.office.roles import Role
from vorsorge.web import errors, navigation, results
from vorsorge.web.access import allow, public


@allow(*Role)
def start(request: HttpRequest) -> HttpResponse:
    return redirect(navigation.start_page(request.user))


urlpatterns = [
    path("", start, name="start"),
    path("language/", public(set_language), name="set_language"),
    path("results/<int:run_id>/", results.show, name="result"),
    path("results/<int:run_id>/file/", results.download, name="result_file"),
    path("account/", include("vorsorge.web.login.urls")),
    path("portal/", include("vorsorge.web.portal.urls")),
    path("staff/", include("vorsorge.web.staff.urls")),
    path("books/", include("vorsorge.web.books.urls")),
    path("fund/", include("vorsorge.web.fund.urls")),
    path("api/v1/", include("vorsorge.web.api.urls")),
]

handler400 = errors.bad_request
handler403 = errors.forbidden
handler404 = errors.not_found
handler429 = errors.too_many_requests  # allauth looks for it
handler500 = errors.server_error
