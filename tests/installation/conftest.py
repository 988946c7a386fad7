from tests.processes import shared_fund, site

__all__ = ["shared_fund", "site"]
