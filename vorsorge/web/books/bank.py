from django.urls import URLPattern

from vorsorge.web.navigation import Entry

ENTRIES: tuple[Entry, ...] = ()
urlpatterns: list[URLPattern] = []
