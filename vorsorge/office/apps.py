from django.apps import AppConfig

from vorsorge.accounts.store import guards


class OfficeConfig(AppConfig):
    name = "vorsorge.office"

    def ready(self) -> None:
        guards.protect("access_record", "id")
