from django.urls import path
from django.utils.translation import gettext_lazy as _

from vorsorge.web.books.payroll import views
from vorsorge.web.navigation import Entry

ENTRIES = (
    Entry(_("Salary declarations"), "books:declarations", _("Money")),
    Entry(_("Transfers"), "books:transfers", _("Money")),
)
urlpatterns = [
    path("salaries/", views.declarations, name="declarations"),
    path("salaries/template/", views.template, name="salary_template"),
    path("salaries/codes/<int:employer_id>/", views.codes, name="plan_codes"),
    path("salaries/<int:declaration_id>/", views.declaration, name="declaration"),
    path("salaries/proposals/<int:proposal_id>/", views.proposal, name="proposal"),
    path("transfers/", views.transfers, name="transfers"),
    path("transfers/<int:declaration_id>/", views.declaration, name="transfer"),
    path("transfers/proposals/<int:proposal_id>/", views.proposal, name="transfer_proposal"),
    path("transfers/members/<int:person_id>/", views.exit_data, name="exit_data"),
    path("own/", views.own_declarations, name="own_declarations"),
    path("own/<int:declaration_id>/", views.own_declaration, name="own_declaration"),
]
