import numpy as np
import pytest

from fracture.plasticity import plasticity_correction
from tests.fracture.cases import read_numbers


def test_rho_matches_an_open_implementation():
    rows = read_numbers("peer-rho.csv")
    chi, lr, rho = (np.array([row[name] for row in rows]) for name in ("chi", "lr", "rho"))
    assert plasticity_correction(chi, lr) == pytest.approx(rho, abs=1e-6)


def test_rho_levels_off_beyond_its_fit():
    assert plasticity_correction(40.0, 0.5) == 0.25


@pytest.mark.parametrize(("chi", "lr"), [(-1, 0.5), (1, -0.5)])
def test_negative_values_are_refused(chi, lr):
    with pytest.raises(ValueError, match="0 or more"):
        plasticity_correction(chi, lr)
