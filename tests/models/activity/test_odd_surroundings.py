import numpy as np
import pytest
from actiweek.models._activity.odd_surroundings import by_surroundings
from actiweek.models._activity.recipe import RECIPES

LABELS = ("sitting", "walking", "stairs")
SITTING, WALKING, _, _, GAME = np.eye(5)
DOUBTFUL = [0, 0.2, 0.6, 0.05, 0.15]


def weighed(*parts):
    """The last second's probabilities. A part is its seconds and their one row, or None for a gap."""
    probabilities = np.float32([row for _, row in parts if row is not None])
    known = np.array([row is not None for _, row in parts])
    rows = np.where(known, known.cumsum() - 1, -1).repeat([seconds for seconds, _ in parts])
    by_surroundings(probabilities, rows.astype(np.int32), RECIPES["thigh"].odd_shift, LABELS)
    np.testing.assert_allclose(probabilities.sum(axis=1), 1, rtol=1e-5)
    return probabilities[-1]


def test_stairs_in_the_middle_of_a_game_are_part_of_it():
    _, walking, stairs, gentle, brisk = weighed((35, WALKING), (25, GAME), (2, DOUBTFUL))
    assert stairs < 0.1 and walking == pytest.approx(0.2) and brisk == pytest.approx(3 * gentle)


@pytest.mark.parametrize(
    "before",
    [[(60, WALKING)], [(60, GAME), (80, SITTING)], [(60, GAME), (80, None)], [(30, SITTING), (1, GAME)]],
    ids=["in a walk", "long after a game", "after a gap", "after a stumble"],
)
def test_elsewhere_stairs_get_the_benefit_of_the_doubt(before):
    assert 0.65 < weighed(*before, (2, DOUBTFUL))[2] < 0.76


def test_without_movement_nothing_changes():
    np.testing.assert_array_equal(weighed((5, None), (60, SITTING)), SITTING)
