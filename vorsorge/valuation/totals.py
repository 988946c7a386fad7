"""Sums over members, which add up from chunk to chunk."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np
from msgspec import Struct
from numpy.typing import ArrayLike

from vorsorge.actuarial.arrays import Ints, floats
from vorsorge.rules.money import Money


class Totals(Struct):
    sums: dict[str, dict[str, float]] = {}
    """By topic and name. A float holds whole centimes exactly up to 90,000 billion francs."""

    def add(self, topic: str, values: Mapping[str, ArrayLike]) -> None:
        sums = self.sums.setdefault(topic, {})
        for name, value in values.items():
            sums[name] = sums.get(name, 0) + float(np.sum(value))

    def merge(self, other: "Totals") -> None:
        for topic, values in other.sums.items():
            self.add(topic, values)

    def __getitem__(self, topic: str) -> Mapping[str, float]:
        """What was never added is 0."""
        return defaultdict(float, self.sums.get(topic, {}))

    def under(self, prefix: str) -> dict[str, Mapping[str, float]]:
        """The topics that begin with `prefix`, by the rest of their name."""
        topics = sorted(topic for topic in self.sums if topic.startswith(prefix))
        return {topic.removeprefix(prefix): self[topic] for topic in topics}


def centimes(amounts: ArrayLike) -> Ints:
    """Halves away from zero. Each member is rounded, so a list of members adds up to the total."""
    exact = floats(amounts)
    return np.asarray(np.trunc(exact + np.copysign(0.5, exact)), np.int64)


def rounded(amount: float) -> Money:
    return int(centimes(amount))
