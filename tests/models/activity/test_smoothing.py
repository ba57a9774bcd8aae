import actiweek
import numpy as np
import pytest
from actiweek._native.models import log_odds, regress_by_state, smooth


def posterior(likelihoods, transitions):
    """The textbook forward-backward algorithm."""
    past, future = np.array(likelihoods, float), np.ones(likelihoods.shape)
    for second in range(1, len(past)):
        past[second] *= past[second - 1] @ transitions / past[second - 1].sum()
        ahead = transitions @ (future[-second] * likelihoods[-second])
        future[-second - 1] = ahead / ahead.sum()
    return past * future / (past * future).sum(axis=1, keepdims=True)


def chain(states, seconds, seed=0):
    rng = np.random.default_rng(seed)
    transitions = 0.9 * np.eye(states) + 0.1 * rng.dirichlet(np.ones(states), states)
    return rng.dirichlet(np.ones(states), seconds).astype(np.float32), transitions.astype(np.float32)


@pytest.mark.parametrize(("states", "seconds"), [(2, 1), (3, 33_000), (8, 300), (11, 300), (20, 50)])
def test_it_gives_the_textbook_probabilities(states, seconds):
    likelihoods, transitions = chain(states, seconds)
    best, smoothed, alone = smooth(
        likelihoods, np.arange(seconds, dtype=np.int32), transitions, range(states), []
    )
    expected = posterior(likelihoods, transitions)
    np.testing.assert_allclose(smoothed, expected.max(axis=1), atol=1e-4)
    np.testing.assert_allclose(smoothed, expected[np.arange(seconds), best], atol=1e-4)
    np.testing.assert_allclose(alone, likelihoods[np.arange(seconds), best], atol=1e-6)


def test_states_of_one_label_add_up():
    likelihoods, rows = np.float32([[0.4, 0.25, 0.35]]), np.int32([0])
    best, smoothed, _ = smooth(likelihoods, rows, chain(3, 1)[1], [0, 1, 1], [])
    assert (best[0], smoothed[0]) == (2, pytest.approx(0.6))


def test_nothing_is_carried_across_a_gap():
    likelihoods, transitions = np.float32([[1, 0], [0.45, 0.55]]), np.float32([[0.99, 0.01], [0.01, 0.99]])
    best, smoothed, _ = smooth(likelihoods, np.int32([0, 1, 0, -1, 1, -1, 0]), transitions, [0, 1], [])
    assert best.tolist() == [0, 0, 0, -1, 1, -1, 0]
    assert np.isnan(smoothed[best < 0]).all()


def test_a_hint_settles_doubt_but_not_clear_evidence():
    likelihoods, rows = np.float32([[0.6, 0.4], [0.99, 0.01]]), np.repeat(np.int32([0, 1]), 30)
    transitions = np.float32([[0.95, 0.05], [0.05, 0.95]])
    best, _, _ = smooth(likelihoods, rows, transitions, [0, 1], [(1, np.ones(60, np.float32))])
    np.testing.assert_array_equal(np.delete(best, 29), np.delete(1 - rows, 29))


def test_log_odds_and_the_regression_by_state_agree_with_numpy():
    rng = np.random.default_rng(0)
    chances = np.float32([0, 1, np.nan, *rng.random(997) ** 4])
    held = np.clip(chances, 1e-4, 1 - 1e-4)
    cues = [log_odds(chances, 1e-4), rng.normal(0, 30, 1000).astype(np.float32)]
    np.testing.assert_allclose(cues[0], np.log(held / (1 - held)), atol=2e-6)

    states, weights = np.repeat(rng.integers(-1, 3, 200, np.int16), 5), rng.random((3, 3), np.float32)
    sums = np.einsum("sc,cs->s", weights[states], [np.ones(1000), *cues])
    expected = np.where(states < 0, np.nan, (1 + np.tanh(sums / 2)) / 2)
    np.testing.assert_allclose(regress_by_state(states, cues, weights), expected, atol=1e-6)
    with pytest.raises(actiweek.ArgumentError, match="weights for its state"):
        regress_by_state(states, cues, weights[:2])


def test_rows_and_hints_that_do_not_fit_are_refused():
    likelihoods, transitions = chain(2, 5)
    with pytest.raises(actiweek.ArgumentError, match="past the last row"):
        smooth(likelihoods, np.int32([5]), transitions, [0, 1], [])
    with pytest.raises(actiweek.ArgumentError, match="every second"):
        smooth(likelihoods, np.int32([0]), transitions, [0, 1], [(0, np.ones(2, np.float32))])
