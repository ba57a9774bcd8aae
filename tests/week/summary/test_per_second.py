import numpy as np
import pytest
from actiweek import ArgumentError
from actiweek._native import per_second
from actiweek._reference import per_second as reference
from numpy.testing import assert_allclose, assert_array_equal


def with_unknowns(random, shape, dtype):
    return np.where(random.random(shape) < 0.1, np.nan, random.normal(size=shape)).astype(dtype)


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
@pytest.mark.parametrize("seed", range(10))
def test_sums_agree_with_the_reference(seed, dtype):
    random = np.random.default_rng(seed)
    rows = seed**3
    values, counted = with_unknowns(random, rows, dtype), random.random(rows) < 0.8
    values[::17] = np.inf
    firsts = np.sort(random.integers(0, rows + 1, seed))
    (sums, counts), expected = (
        kernel.known_sums(values, counted, firsts) for kernel in (per_second, reference)
    )
    assert_allclose(sums, expected[0], atol=1e-12)
    assert_array_equal(counts, expected[1])


@pytest.mark.parametrize("firsts", [[-1], [4], [2, 1]])
def test_stretches_outside_the_values_are_refused(firsts):
    with pytest.raises(ArgumentError, match="do not fit"):
        per_second.known_sums(np.ones(3), np.ones(3, np.bool_), np.array(firsts))


@pytest.mark.parametrize("name", ["lengths", "least", "largest", "largest_change"])
@pytest.mark.parametrize("rows", [0, 1, 7, 8, 9, 1000])
def test_measures_of_vectors_agree_with_the_reference(name, rows):
    vectors = with_unknowns(np.random.default_rng(rows), (rows, 3), np.float32)
    for layout in (vectors, np.asfortranarray(vectors), vectors[::-1]):
        assert_allclose(getattr(per_second, name)(layout), getattr(reference, name)(layout), rtol=1e-6)


@pytest.mark.parametrize("rows", [0, 9, 1000])
def test_the_part_along_a_direction_agrees_with_numpy(rows):
    vectors, direction = with_unknowns(np.random.default_rng(rows), (rows, 3), np.float32), [0.6, -0.3, 0.1]
    assert_allclose(per_second.along(vectors, direction), vectors @ direction, atol=1e-6)
