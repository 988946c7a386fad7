"""Django and Celery settings. Everything that varies comes from three environment variables."""

import os
from pathlib import Path
from typing import Any

import dj_database_url
from django.core.exceptions import ImproperlyConfigured

from vorsorge.home import home

HOME: Path = home()
DATABASE_URL = os.environ.get("VORSORGE_DATABASE_URL", "")
BROKER_URL = os.environ.get("VORSORGE_BROKER_URL", "")


def _database() -> dict[str, Any]:
    if not DATABASE_URL:
        return {
            "ENGINE": "django.db.backends.sqlite3",
            "NAME": HOME / "vorsorge.sqlite3",
            "OPTIONS": {
                # Writers queue at BEGIN, so what they read cannot change before they commit.
                "transaction_mode": "IMMEDIATE",
                "timeout": 600,
                "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
            },
        }
    try:
        if DATABASE_URL.startswith(("postgres://", "postgresql://")):
            return dict(
                dj_database_url.parse(DATABASE_URL, conn_max_age=600, conn_health_checks=True)
            )
    except ValueError:
        pass
    raise ImproperlyConfigured(
        "VORSORGE_DATABASE_URL must have the form postgresql://user:password@host:port/database"
    )


DATABASES = {"default": _database()}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
INSTALLED_APPS = ["vorsorge.members", "vorsorge.accounts", "vorsorge.tasks"]

TIME_ZONE = "Europe/Zurich"
USE_TZ = True

CHUNK_SIZE = 1_000
"""Members in one transaction of a run, and in one query of an import or a check."""
