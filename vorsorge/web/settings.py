"""Settings of the web, as production needs them. `LOOPBACK` is the only way to relax them."""

import os
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from vorsorge.home import home, secret_key
from vorsorge.web import addresses
from vorsorge.web.api.settings import *  # noqa: F403

SECRET_KEY = secret_key(home())
PUBLIC_URL = addresses.public_url(os.environ.get("VORSORGE_URL", ""))
ALLOWED_HOSTS = [addresses.host(PUBLIC_URL)]
CSRF_TRUSTED_ORIGINS = [PUBLIC_URL] if PUBLIC_URL else []

DEMO = False
"""Staff need no second factor. Only `demo` sets it, for its own server on 127.0.0.1."""

LOOPBACK: dict[str, Any] = {
    "ALLOWED_HOSTS": ["127.0.0.1", "localhost"],
    "SECURE_SSL_REDIRECT": False,
    "SESSION_COOKIE_SECURE": False,
    "CSRF_COOKIE_SECURE": False,
    "LANGUAGE_COOKIE_SECURE": False,
}
"""For a server that only its own machine can reach, which has no certificate."""

ROOT_URLCONF = "vorsorge.web.urls"
MIDDLEWARE = [
    "vorsorge.web.monitoring.probes",
    "vorsorge.web.monitoring.request_log",
    "django.middleware.security.SecurityMiddleware",
    "vorsorge.web.middleware.content_security_policy",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "vorsorge.web.middleware.never_cached",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "vorsorge.web.middleware.ledger_language",
    "django.middleware.common.CommonMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "vorsorge.web.middleware.Gate",  # before the CSRF check, which reads the body
    "django.middleware.csrf.CsrfViewMiddleware",
    "vorsorge.web.middleware.limits",
    "allauth.account.middleware.AccountMiddleware",
]

SECURE_SSL_REDIRECT = True
SECURE_HSTS_SECONDS = 365 * 24 * 3600
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = LANGUAGE_COOKIE_SECURE = True
CSRF_COOKIE_HTTPONLY = LANGUAGE_COOKIE_HTTPONLY = True
CSRF_FAILURE_VIEW = "vorsorge.web.errors.stale_form"
SESSION_COOKIE_AGE = 10 * 3600
SESSION_EXPIRE_AT_BROWSER_CLOSE = True
MESSAGE_STORAGE = "django.contrib.messages.storage.session.SessionStorage"  # they may name people

DATA_UPLOAD_MAX_MEMORY_SIZE = 2**20
DATA_UPLOAD_MAX_NUMBER_FILES = 50  # technical bases may come as a file for each table
MAX_UPLOAD_BYTES = 64 * 2**20
REQUESTS_A_MINUTE = 1200
CACHES = {
    "default": {
        "BACKEND": "django.core.cache.backends.locmem.LocMemCache",
        "OPTIONS": {"MAX_ENTRIES": 200_000},  # it counts requests and failed logins
    }
}

AUTHENTICATION_BACKENDS = ["vorsorge.web.login.backend.Backend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}", "OPTIONS": options}
    for name, options in {
        "MinimumLengthValidator": {"min_length": 12},
        "UserAttributeSimilarityValidator": {},
        "CommonPasswordValidator": {},
        "NumericPasswordValidator": {},
    }.items()
]
LOGIN_URL = ACCOUNT_LOGOUT_REDIRECT_URL = "account_login"
LOGIN_REDIRECT_URL = "start"
PASSWORD_RESET_TIMEOUT = 3600
INVITATION_DAYS = 7
ACCOUNT_ADAPTER = "vorsorge.web.login.adapters.AccountAdapter"
ACCOUNT_LOGIN_METHODS = {"email"}
ACCOUNT_SIGNUP_FIELDS = ["email*", "password1*"]
ACCOUNT_EMAIL_VERIFICATION = "none"  # the invitation has proved the address
ACCOUNT_EMAIL_UNKNOWN_ACCOUNTS = False
ACCOUNT_EMAIL_SUBJECT_PREFIX = ""
ACCOUNT_REAUTHENTICATION_METHODS = {"password", "mfa"}
ACCOUNT_SESSION_REMEMBER = False
MFA_ADAPTER = "vorsorge.web.login.adapters.SecondFactorAdapter"
MFA_TOTP_ISSUER = "Vorsorge"
MFA_TOTP_TOLERANCE = 1

EMAIL_TIMEOUT = 20
DEFAULT_FROM_EMAIL = os.environ.get("VORSORGE_MAIL_FROM") or f"vorsorge@{ALLOWED_HOSTS[0]}"
globals().update(addresses.mail_server(os.environ.get("VORSORGE_MAIL_URL", "")))

LANGUAGE_CODE = "en"
LANGUAGES = [("de", "Deutsch"), ("fr", "Français"), ("it", "Italiano"), ("en", "English")]
LANGUAGE_COOKIE_AGE = 365 * 24 * 3600
LANGUAGE_COOKIE_SAMESITE = "Lax"
# Django would find only the catalogs of apps. The first wins, so web comes before office.
LOCALE_PATHS = [
    folder
    for pattern in ("locale", "*/locale", "*/*/locale")
    for folder in sorted(Path(__file__).parents[1].glob(pattern), reverse=True)
]

FORM_RENDERER = "vorsorge.web.forms.Renderer"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": [
                "django.templatetags.i18n",
                "django.templatetags.static",
                "vorsorge.web.templatetags.web",
            ],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.messages.context_processors.messages",
                "vorsorge.web.navigation.context",
            ],
        },
    }
]

STATIC_URL = "/static/"
_FONTS = find_spec("font_source_sans_pro")
STATICFILES_DIRS = [("fonts", Path(_FONTS.origin or "").with_name("files"))] if _FONTS else []
WHITENOISE_USE_FINDERS = True  # served from the installed packages, with nothing to collect
WHITENOISE_ALLOW_ALL_ORIGINS = False
