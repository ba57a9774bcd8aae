import pytest
from actiweek._messages import some


@pytest.mark.parametrize(
    ("names", "options", "words"),
    [
        ("", {"last": " and "}, ""),
        ("a", {"last": " and "}, "a"),
        ("abc", {}, "a, b, c"),
        ("abc", {"last": " and "}, "a, b and c"),
        ("abcde", {"last": " and "}, "a, b, c and 2 more"),
        ("a{}d", {"between": "; ", "rest": "; and {} more"}, "a; {; }; and 1 more"),
    ],
)
def test_a_long_list_is_cut_and_the_rest_counted(names, options, words):
    assert some(list(names), 3, **options) == words
