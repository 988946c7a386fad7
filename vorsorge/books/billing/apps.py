from django.apps import AppConfig

from vorsorge.accounts.store import guards


class BillingConfig(AppConfig):
    name = "vorsorge.books.billing"

    def ready(self) -> None:
        guards.protect("billing_invoice", "number")
        guards.protect("billing_settlement", "id")
