from contextlib import contextmanager

from tests.databases import connected_to, new_database


@contextmanager
def elsewhere(folder, settings, copy_of=None):
    """A new installation, with its own folder and a database without tables, or a copy."""
    (place := folder / "elsewhere").mkdir()
    usual, settings.HOME, settings.SECRET_KEY = settings.HOME, place / "home", "x" * 60
    with new_database(place, copy_of) as name, connected_to(name):
        yield
    settings.HOME = usual
