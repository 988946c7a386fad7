"""Filters for every template. A value that is absent shows as a dash.

125050|amount  1'250.50      125050|chf     CHF 1'250.50    125050|francs     1'251
12500|rate     1.25%         12500|rate:1   1.3%            1234.56|number:1  1'234.6
date|day       01.03.2025    date|long_day  1 March 2025    time|moment       01.03.2025 17:30

`refusal|sentence` begins with a capital, and `request.user|may:"book"` asks for a right.
"""

from collections.abc import Callable
from typing import Any

from django import template
from django.conf import settings
from django.forms import BaseForm
from django.utils.translation import gettext as _

from vorsorge.office import access, second_factor
from vorsorge.office.roles import Right
from vorsorge.web import formats, forms

register = template.Library()


def _or_dash(write: Callable[..., str]) -> Callable[..., str]:
    def written(value: Any, decimals: int | None = None) -> str:
        if value is None or value == "":
            return "\N{EN DASH}"
        return write(value) if decimals is None else write(value, int(decimals))

    return written


for _name in ("amount", "chf", "francs", "number", "rate", "day", "long_day", "moment"):
    register.filter(_name, _or_dash(getattr(formats, _name)))
register.filter("sentence", forms.sentence)
register.filter("needs_app", second_factor.is_required)


@register.filter
def may(user: access.User, right: str) -> bool:
    return access.may(user, Right(right))


@register.simple_tag
def languages() -> list[tuple[str, str]]:
    """Each under its own name, which Django's tag would translate."""
    return list(settings.LANGUAGES)


@register.simple_block_tag
def capture(content: str) -> str:
    """`{% capture as title %}...{% endcapture %}`, since a block cannot be printed twice."""
    return content


@register.filter
def plain(form: BaseForm) -> BaseForm:
    """One of allauth's forms without the placeholders and help that repeat the page."""
    for name, field in form.fields.items():
        field.widget.attrs.pop("placeholder", None)
        form[name].help_text = _("At least 12 characters.") if name == "password1" else ""
    return form
