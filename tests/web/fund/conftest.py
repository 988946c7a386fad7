from tests.office.fund.conftest import at_once

__all__ = ["at_once"]
