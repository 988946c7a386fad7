"""Settings of the API. Every command reads them, so they import nothing heavy."""

from typing import Any

REST_FRAMEWORK: dict[str, Any] = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "vorsorge.web.api.authentication.Bearer",  # the first one words the challenge of a 401
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["vorsorge.web.api.permissions.Declared"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_SCHEMA_CLASS": "vorsorge.web.api.openapi.FromTypes",
    "EXCEPTION_HANDLER": "vorsorge.web.api.problems.of_exception",
}
SPECTACULAR_SETTINGS: dict[str, Any] = {
    "TITLE": "Vorsorge",
    "VERSION": "1",
    "OAS_VERSION": "3.1.0",
    "SORT_OPERATIONS": False,
    "POSTPROCESSING_HOOKS": ["vorsorge.web.api.openapi.complete"],
}
