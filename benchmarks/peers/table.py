"""What every comparison is given, and the row that it gives back."""

import os
from contextlib import AbstractContextManager
from dataclasses import dataclass
from pathlib import Path
from typing import Final

from benchmarks import scratch

_ROW: Final = "{:<22}{:<36}{:>8}{:>8}{:>8}{:>7}{:>7}  {}"


@dataclass(frozen=True)
class Setting:
    members: int
    home: Path
    postgres: str
    broker: str

    def name(self, suffix: str) -> str:
        return f"vorsorge_bench_{os.getpid()}_{suffix}"

    def database(self, suffix: str, copy_of: str = "") -> AbstractContextManager[str]:
        template = self.name(copy_of) if copy_of else "template1"
        return scratch.database(self.postgres, self.name(suffix), template)


@dataclass(frozen=True)
class Comparison:
    """`reach` and `aim` say how many times faster we are to be, or at most `slower`."""

    work: str
    against: str
    ours: float
    theirs: float
    reach: float
    aim: float
    slower: bool = False

    def __str__(self) -> str:
        ratio = self.ours / self.theirs if self.slower else self.theirs / self.ours
        met = [ratio <= each if self.slower else ratio >= each for each in (self.reach, self.aim)]
        targets = (f"{'<' * self.slower}{each:g}x" for each in (self.reach, self.aim))
        figures = f"{self.ours:.2f}", f"{self.theirs:.2f}", f"{ratio:.1f}x"
        verdict = ("missed", "reached", "aim reached")[sum(met)]
        return _ROW.format(self.work, self.against, *figures, *targets, verdict)


def heading() -> str:
    return _ROW.format("Work", "Against", "ours s", "peer s", "ratio", "reach", "aim", "")
