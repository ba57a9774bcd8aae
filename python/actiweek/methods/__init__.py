"""Published methods, a module for each paper, and classifiers by name."""

from typing import TYPE_CHECKING

from actiweek._lazy import lazy_exports

if TYPE_CHECKING:
    from actiweek.methods import bijnens, nakandala, thuas, tjurin, van_hoek
    from actiweek.methods._registry import METHOD_NAMES, load_model, new_method

__all__ = ["METHOD_NAMES", "bijnens", "load_model", "nakandala", "new_method", "thuas", "tjurin", "van_hoek"]

__getattr__ = lazy_exports(
    __name__,
    {
        **dict.fromkeys(("METHOD_NAMES", "load_model", "new_method"), "._registry"),
        **{paper: f".{paper}" for paper in ("bijnens", "nakandala", "thuas", "tjurin", "van_hoek")},
    },
)
