from django.apps import AppConfig


class BooksPagesConfig(AppConfig):
    name = "vorsorge.web.books"
    label = "books_pages"
