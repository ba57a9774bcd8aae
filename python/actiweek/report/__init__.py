"""The report's plots as Matplotlib figures, its colours, and its methods paragraph."""

from typing import TYPE_CHECKING

from actiweek._lazy import lazy_exports

if TYPE_CHECKING:
    from actiweek.report._figures import figures
    from actiweek.report._methods import methods_paragraph
    from actiweek.report._parts import COLOURS

__all__ = ["COLOURS", "figures", "methods_paragraph"]

__getattr__ = lazy_exports(
    __name__, {"COLOURS": "._parts", "figures": "._figures", "methods_paragraph": "._methods"}
)
