from django.urls import path

from vorsorge.web.portal import (
    details,
    documents,
    employer,
    history,
    overview,
    requests,
    simulations,
)

app_name = "portal"
urlpatterns = [
    path("", overview.show, name="overview"),
    path("movements/", history.movements, name="movements"),
    path("payments/", history.payments, name="payments"),
    path("simulations/", simulations.choose, name="simulations"),
    path("simulations/<slug:kind>/", simulations.simulate, name="simulation"),
    path("requests/", requests.listing, name="requests"),
    path("requests/<int:request_id>/", requests.show, name="request"),
    path("requests/<int:request_id>/withdraw/", requests.withdraw, name="withdraw"),
    path("documents/", documents.listing, name="documents"),
    path("documents/<int:document_id>/", documents.download, name="document"),
    path("details/", details.show, name="details"),
    path("details/export/", details.export, name="personal_data"),
    path("employer/", employer.staff, name="employer"),
    path("employer/export/", employer.export, name="export"),
]
