from tests.web.table import Route

ROUTES: list[Route] = []
