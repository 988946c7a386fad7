from django.apps import AppConfig

from vorsorge.accounts.store import guards


class BooksConfig(AppConfig):
    name = "vorsorge.books"

    def ready(self) -> None:
        guards.protect("books_setting", "id")
