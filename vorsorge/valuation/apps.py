from django.apps import AppConfig

from vorsorge.accounts.store import guards


class ValuationConfig(AppConfig):
    name = "vorsorge.valuation"

    def ready(self) -> None:
        for model in self.get_models():
            guards.protect(model._meta.db_table, str(model._meta.pk.column))
