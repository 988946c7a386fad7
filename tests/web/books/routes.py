from importlib import import_module

TOPICS = ("payroll", "billing", "bank", "payments", "journal")
ROUTES = [row for topic in TOPICS for row in import_module(f"{__package__}.{topic}_routes").ROUTES]
