"""Measurements inside a new process, so that none finds another's caches warm."""

import os
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field
from multiprocessing import get_context
from pkgutil import resolve_name
from typing import Any

import django

from benchmarks.installation import Installation


@dataclass
class Timed:
    seconds: float = 0
    totals: dict[str, Any] = field(default_factory=dict)

    @contextmanager
    def running(self) -> Iterator[None]:
        started = time.perf_counter()
        yield
        self.seconds += time.perf_counter() - started


def call(function: str, *arguments: object, fund: Installation | None = None) -> Any:
    """`function` is "module:name" within `benchmarks`. With a fund, Django is set up for it."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(_call, function, arguments, fund).result()


def _call(function: str, arguments: tuple[object, ...], fund: Installation | None) -> Any:
    if fund:
        os.environ.update(fund.environment, DJANGO_SETTINGS_MODULE="vorsorge.settings")
        django.setup()
    return resolve_name(f"benchmarks.{function}")(*arguments)
