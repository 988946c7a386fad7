"""The sample's people: one of each story in every hundred, and quiet careers between them."""

from typing import Final

from vorsorge.demo import stories, tariff_stories
from vorsorge.demo.life import Life, Sample, ahv_number

__all__ = ["ahv_number", "sample"]

CYCLE: Final = 100
STORIES: Final = (*stories.STORIES, *tariff_stories.STORIES)


def sample(size: int) -> Sample:
    people = Sample()
    for index in range(size):
        life = Life(people, index)
        if (turn := index % CYCLE) < len(STORIES):
            STORIES[turn](life)
        else:
            life.enter()
            life.raises()
            people.quiet.append(life.row)
    return people
