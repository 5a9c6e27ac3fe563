"""What the Penalty view says, read from its description."""

import numpy as np

import core
from core.densities import GALLERY
from core.estimation import PENALTY_SCALES
from core.estimation.oracle import Truth
from explorer.gestures import after
from tests.explorer.links import content, settings_of


def test_the_penalty_curves_are_the_cores_and_a_button_applies_the_cross_validated_scale():
    s, selection = settings_of("view=penalty&n=2000"), core.select(GALLERY["landscape"].sample(2000, 0))
    path = [selection.with_penalty(selection.penalty.scaled(scale)).estimate for scale in PENALTY_SCALES]
    numbers = content(s, "coefficients").numbers()
    assert numbers["coefficients"].tolist() == [estimate.dimension for estimate in path]
    errors = content(s, "error").picture
    np.testing.assert_allclose(
        errors.transforms[1].value(errors.marks[-1].points[:, 1]), list(map(Truth(GALLERY["landscape"]).error, path))
    )
    best = PENALTY_SCALES[numbers["held-out loss"] == numbers["held-out loss"].min()]
    assert 0.95 * best.min() < after(s, content(s, "key").controls[1].gesture).scale < 1.05 * best.max()
