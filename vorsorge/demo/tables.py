"""Writes the sample's rows as the files that a fund would import."""

import csv
from collections.abc import Iterable, Sequence
from pathlib import Path

from vorsorge.demo.life import Row
from vorsorge.exchange.tables import Column


def write(path: Path, columns: Iterable[Column], rows: Sequence[Row]) -> Path:
    used = {name for row in rows for name in row}
    names = [column.name for column in columns if column.required or column.name in used]
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, names)
        writer.writeheader()
        writer.writerows(rows)
    return path
