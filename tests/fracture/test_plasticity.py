import pytest

from fracture.plasticity import plasticity_correction


def test_rho_levels_off_beyond_its_fit():
    assert plasticity_correction(40.0, 0.5) == 0.25


@pytest.mark.parametrize(("chi", "lr"), [(-1, 0.5), (1, -0.5)])
def test_negative_values_are_refused(chi, lr):
    with pytest.raises(ValueError, match="0 or more"):
        plasticity_correction(chi, lr)
