from itertools import count

import pytest

from tests.books import elm


@pytest.fixture
def declare(fund):
    """Imports an ELM declaration, each with an id of its own unless one is given."""
    numbers = count(1)

    def send(*people, **options):
        options.setdefault("request", f"R-{next(numbers)}")
        path = fund.file("declaration.xml", elm.declaration(*people, **options))
        return fund.json("payroll", "import", path)

    return send
