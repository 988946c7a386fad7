from django.apps import AppConfig

from vorsorge.accounts.store import guards


class SealsConfig(AppConfig):
    name = "vorsorge.accounts.seals"

    def ready(self) -> None:
        guards.protect("seal", "id")
        guards.protect("seal_part", "id")
