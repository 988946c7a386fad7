import json

import numpy as np
import pytest

from vorsorge.actuarial.basis import Basis, Quantity
from vorsorge.actuarial.curves import Curve
from vorsorge.actuarial.sample import sample_basis
from vorsorge.rules.errors import Refusal

SAMPLE, BOTH = sample_basis(), ["m", "f"]
DEATH = Quantity.PENSIONER_MORTALITY


def test_the_samples_life_expectancies():
    assert SAMPLE.life_expectancy(BOTH, 65, 2025).round(2).tolist() == [21.67, 24.54]
    assert SAMPLE.period(2025).life_expectancy(BOTH, 65, 2040).round(2).tolist() == [20.31, 23.06]


def test_the_samples_curves_meet_the_published_figures():
    assert SAMPLE.at(Quantity.SPOUSE_PROBABILITY, BOTH, 65, 2025) == pytest.approx([0.69, 0.39])
    assert SAMPLE.at(Quantity.SPOUSE_AGE, BOTH, 65, 2025).tolist() == [62, 67]
    onsets = SAMPLE.yearly(Quantity.DISABILITY, BOTH, 18, 2025, 47)
    assert onsets.mean(axis=1) == pytest.approx([0.0028, 0.0028])
    assert SAMPLE.lacks() == []


@pytest.mark.parametrize("basis", [SAMPLE, SAMPLE.period(2030), SAMPLE.longer_lived(1, 2025)])
def test_a_stored_basis_comes_back_exactly_and_still_marked(basis):
    restored = Basis.from_document(json.loads(json.dumps(basis.to_document())))

    assert restored == basis
    assert restored.life_expectancy("f", 70, 2031) == basis.life_expectancy("f", 70, 2031)
    assert "SAMPLE" in restored.label
    assert "United Nations" in restored.credit


def test_life_expectancy_shifts_by_what_is_asked():
    shifted = SAMPLE.longer_lived(1, 2025).longer_lived(-3, 2025)
    assert shifted.life_expectancy(BOTH, 65, 2025).round(2).tolist() == [19.67, 22.54]
    with pytest.raises(Refusal, match="cannot be shifted by 80 years"):
        SAMPLE.longer_lived(80, 2025)


def test_a_generational_table_is_read_along_its_diagonal():
    basis = Basis("grid", {(DEATH, "m"): Curve(60, [[0.4, 0.3], [0.6, 0.5], [1, 1]], 2020)})

    assert basis.yearly(DEATH, "m", [60, 60, 60.5], [2020, 2030, 2020], 4) == pytest.approx(
        np.array([[0.4, 0.5, 1, 1], [0.3, 0.5, 1, 1], [0.5, 0.75, 1, 1]])
    )
    with pytest.raises(Refusal, match="starts in 2020, not 2019"):
        basis.at(DEATH, "m", 60, 2019)


def test_what_a_basis_lacks_is_never_made_up():
    basis = Basis("short", {(DEATH, "m"): Curve(60, [0.1, 0.2])})

    assert basis.yearly(DEATH, "m", 60, 2025, 3, until=2).tolist() == [0.1, 0.2, 0]
    for sex, age, cause in (("f", 60, "of women"), ("m", 59, "age 59"), ("m", 62, "age 62")):
        with pytest.raises(Refusal, match=cause):
            basis.at(DEATH, sex, age, 2025)
    with pytest.raises(Refusal, match="pensioner_mortality of women, recovery of men and women"):
        basis.require(DEATH, Quantity.RECOVERY)


def test_a_basis_cannot_be_changed():
    with pytest.raises(ValueError, match="read-only"):
        SAMPLE.curves[DEATH, "m"].values[65] = 0
    with pytest.raises(TypeError):
        del SAMPLE.curves[DEATH, "m"]
