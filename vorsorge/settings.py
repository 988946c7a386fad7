"""Django and Celery settings. Everything that varies comes from environment variables."""

import gc
import os
import re
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import dj_database_url
from django.core.exceptions import ImproperlyConfigured

from vorsorge.home import SQLITE_FILE, home
from vorsorge.web.settings import *  # noqa: F403

HOME: Path = home()
DATABASE_URL = os.environ.get("VORSORGE_DATABASE_URL", "")


def _database() -> dict[str, Any]:
    if not DATABASE_URL:
        return {
            "ENGINE": "django.db.backends.sqlite3",
            "NAME": HOME / SQLITE_FILE,
            "OPTIONS": {
                # Writers queue at BEGIN, so what they read cannot change before they commit.
                "transaction_mode": "IMMEDIATE",
                "timeout": 600,
                "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL; "
                "PRAGMA secure_delete=ON",  # or erased names would stay in the file's free space
            },
        }
    try:
        if DATABASE_URL.startswith(("postgres://", "postgresql://")):
            parsed = dj_database_url.parse(DATABASE_URL, conn_max_age=600, conn_health_checks=True)
            return {**parsed, "OPTIONS": {"connect_timeout": 10, **parsed.get("OPTIONS", {})}}
    except ValueError:
        pass
    raise ImproperlyConfigured(
        "VORSORGE_DATABASE_URL must have the form postgresql://user:password@host:port/database"
    )


def _broker() -> str:
    url = os.environ.get("VORSORGE_BROKER_URL", "")
    try:
        parts = urlsplit(url)
        is_redis = parts.scheme in ("redis", "rediss") and re.fullmatch(r"(/\d*)?", parts.path)
        if not url or (is_redis and parts.port != 0):
            return url
    except ValueError:
        pass
    raise ImproperlyConfigured(
        "VORSORGE_BROKER_URL must have the form redis://:password@host:port/number"
    )


BROKER_URL = _broker()
DATABASES = {"default": _database()}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
# The first app's templates and translations win.
INSTALLED_APPS = [
    "vorsorge.web",
    "vorsorge.web.portal",
    "vorsorge.web.staff",
    "vorsorge.web.fund",
    "vorsorge.web.books",
    "vorsorge.web.api",
    "vorsorge.members",
    "vorsorge.accounts",
    "vorsorge.accounts.seals",
    "vorsorge.valuation",
    "vorsorge.books",
    "vorsorge.books.journal",
    "vorsorge.books.payroll",
    "vorsorge.books.billing",
    "vorsorge.books.payments",
    "vorsorge.books.bank",
    "vorsorge.books.reports",
    "vorsorge.tasks",
    "vorsorge.office",
    "vorsorge.statements",
    "allauth",
    "allauth.account",
    "allauth.mfa",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
    "django_htmx",
    "drf_spectacular",
    "rest_framework",
]

TIME_ZONE = "Europe/Zurich"
USE_TZ = True

# Only `serve`, `worker` and `beat` keep a log. Other commands name a failure's cause, without a
# traceback.
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "handlers": {"silent": {"class": "logging.NullHandler"}},
    "loggers": {"vorsorge": {"handlers": ["silent"]}},
}

CHUNK_SIZE = 1_000
"""Members in one transaction of a run, and in one query of an import or a check."""

# A chunk holds many small objects and no cycles. Looking for cycles after every 700 of them, as
# Python does by default, takes an eighth of a run's time.
gc.set_threshold(100_000)
