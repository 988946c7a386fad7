from django.urls import include, path

from vorsorge.web.books import bank, billing, journal, payments, payroll

app_name = "books"
urlpatterns = [
    path("payroll/", include(payroll.urlpatterns)),
    path("billing/", include(billing.urlpatterns)),
    path("bank/", include(bank.urlpatterns)),
    path("payments/", include(payments.urlpatterns)),
    path("journal/", include(journal.urlpatterns)),
]
