from django.apps import AppConfig

from vorsorge.accounts.store import guards


class BankConfig(AppConfig):
    name = "vorsorge.books.bank"

    def ready(self) -> None:
        guards.protect("bank_assignment", "id")
