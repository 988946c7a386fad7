"""Keeps a valuation of any kind: its inputs first, then its pieces, and last its figures."""

from collections.abc import Iterator, Mapping
from io import BytesIO
from typing import Any, TypeAlias, TypeVar
from zipfile import ZIP_DEFLATED, ZipFile

import msgspec
import numpy as np
from django.db.models import QuerySet
from django.utils import timezone
from numpy.typing import NDArray

from vorsorge.accounts import fund
from vorsorge.rules.documents import as_stored
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say
from vorsorge.valuation.models import Conclusion, Piece, Valuation

Arrays: TypeAlias = Mapping[str, NDArray[Any]]

T = TypeVar("T")


def begin(kind: str, year: int, inputs: object, actor: str) -> Valuation:
    return Valuation.objects.create(
        kind=kind,
        year=year,
        inputs=as_stored(inputs),
        rules_version=fund.current().version,
        started_at=timezone.now(),
        actor=actor,
    )


def keep(valuation: Valuation, first: int, last: int, arrays: Arrays) -> None:
    """`arrays` has at least the extract's `people`, with the versions that were read."""
    file = BytesIO()
    # numpy's own `savez_compressed` has no level, and takes three times as long.
    with ZipFile(file, "w", ZIP_DEFLATED, compresslevel=1) as archive:
        for name, array in arrays.items():
            with archive.open(f"{name}.npy", "w") as member:
                np.save(member, array, allow_pickle=False)
    valuation.pieces.create(
        first=first, last=last, members=len(arrays["people"]), arrays=file.getvalue()
    )


def conclude(valuation: Valuation, figures: object) -> None:
    Conclusion.objects.create(
        valuation=valuation, figures=as_stored(figures), finished_at=timezone.now()
    )


def concluded(kind: str) -> QuerySet[Valuation]:
    found = Valuation.objects.filter(kind=kind, conclusion__isnull=False)
    return found.select_related("conclusion").order_by("year", "pk")


def find(kind: str, number: int | None = None) -> Valuation:
    """By default the latest valuation of the latest year."""
    found = concluded(kind)
    if valuation := (found if number is None else found.filter(pk=number)).last():
        return valuation
    numbers = ", ".join(f"{each.pk} ({each.year})" for each in found) or say("none yet")
    raise Refusal(
        say(
            "there is no such {keyword} valuation; the fund has {numbers}",
            keyword=kind,
            numbers=numbers,
        )
    )


def pieces(valuation: Valuation, span: tuple[int, int] | None = None) -> Iterator[Arrays]:
    """One at a time, in the order of the streams. With a span, those that overlap it."""
    found = valuation.pieces.order_by("first")
    if span:
        found = found.filter(last__gte=span[0], first__lte=span[1])
    for key in list(found.values_list("pk", flat=True)):
        yield np.load(BytesIO(Piece.objects.get(pk=key).arrays), allow_pickle=False)


def read(document: object, type_: type[T]) -> T:
    return msgspec.convert(document, type_, str_keys=True)
