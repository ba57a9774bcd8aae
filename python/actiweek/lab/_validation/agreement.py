"""Agreement between two ways of measuring the same thing."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from actiweek._errors import ArgumentError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Interval = tuple[float, float]
_Z_95 = 1.96


@dataclass(frozen=True, eq=False)
class PercentageError:
    """Errors in percent of the reference, as `percentage_error` gives them.

    Attributes
    ----------
    values : ndarray of shape (pairs,)
        Each pair's error. It is positive for an underestimate, and NaN for a pair that was left out.
    median, median_absolute : float
        The median of the errors, and of their sizes.
    median_ci, median_absolute_ci : tuple of float or None
        The 95 % interval of each median, or None with fewer than six pairs.
    mean_absolute : float
        The mean of the errors' sizes.

    Examples
    --------
    >>> from actiweek import lab
    >>> errors = lab.percentage_error([100, 200, 400], [90, 210, 320])
    >>> errors.median, errors.median_absolute, errors.median_ci
    (10.0, 10.0, None)
    """

    values: NDArray[np.float64] = field(repr=False)
    median: float
    median_ci: Interval | None
    median_absolute: float
    median_absolute_ci: Interval | None
    mean_absolute: float


def percentage_error(reference: ArrayLike, estimate: ArrayLike) -> PercentageError:
    """Give each estimate's error in percent of its reference, and summarise them.

    The error is 100 × (reference − estimate) / reference, so **a positive error is an underestimate**. Pairs
    with a missing value or a reference of zero are left out. The 95 % intervals of the medians come from
    ranks, and assume no distribution.

    Parameters
    ----------
    reference : array-like of shape (pairs,)
        The values that are taken as true.
    estimate : array-like of shape (pairs,)
        The values that are judged, in the same unit and order.

    Returns
    -------
    PercentageError
        Each pair's error, and their medians and mean.

    References
    ----------
    Bijnens, Aarts, Stevens, Ummels and Meijer (2019). Optimization and validation of an adjustable activity
    classification algorithm for assessment of physical behavior in elderly. Sensors 19, 5344.

    Examples
    --------
    >>> from actiweek import lab
    >>> lab.percentage_error([100, 200, 400], [90, 210, 320]).values.tolist()
    [10.0, -5.0, 20.0]
    """
    truth, guess = _paired(reference, estimate)
    values = 100 * (truth - guess) / np.where(truth == 0, np.nan, truth)
    known = values[np.isfinite(values)]
    if not len(known):
        raise ArgumentError("a percentage error needs a pair with both values and a reference that is not 0")
    sizes = np.abs(known)
    return PercentageError(values, *_median(known), *_median(sizes), float(sizes.mean()))


@dataclass(frozen=True, eq=False)
class BlandAltman:
    """The bias and limits of agreement of two measures, as `bland_altman` gives them.

    All but `n` are in the unit of the measures.

    Attributes
    ----------
    n : int
        The number of whole pairs.
    bias, sd : float
        The mean and the standard deviation of estimate − reference.
    lower, upper : float
        The 95 % limits of agreement, 1.96 standard deviations below and above the bias.
    means, differences : ndarray of shape (n,)
        Each pair's mean, and its estimate − reference.

    Examples
    --------
    >>> from actiweek import lab
    >>> agreement = lab.bland_altman([100, 150, 200, 250], [110, 150, 220, 260])
    >>> agreement.n, agreement.differences.tolist()
    (4, [10.0, 0.0, 20.0, 10.0])
    """

    n: int
    bias: float
    sd: float
    lower: float
    upper: float
    means: NDArray[np.float64] = field(repr=False)
    differences: NDArray[np.float64] = field(repr=False)

    def intervals(self) -> dict[str, Interval]:
        """Give the 95 % confidence intervals of the bias and of both limits.

        Returns
        -------
        dict of str to tuple of float
            The low and the high end for each of "bias", "lower" and "upper".

        References
        ----------
        Bland and Altman (1986). Statistical methods for assessing agreement between two methods of clinical
        measurement. The Lancet 327, 307-310.

        Examples
        --------
        >>> from actiweek import lab
        >>> agreement = lab.bland_altman([100, 150, 200, 250], [110, 150, 220, 260])
        >>> [round(end, 1) for end in agreement.intervals()["bias"]]
        [-3.0, 23.0]
        """
        from scipy import stats

        margin = float(stats.t.ppf(0.975, self.n - 1)) * self.sd / math.sqrt(self.n)
        margins = {"bias": margin, "lower": margin * math.sqrt(3), "upper": margin * math.sqrt(3)}
        return {name: (getattr(self, name) - by, getattr(self, name) + by) for name, by in margins.items()}

    def plot(self, *, unit: str = "") -> Figure:
        """Plot the differences against the means, with the bias and the limits.

        Parameters
        ----------
        unit : str, default=""
            The unit of the measures, for the labels of the axes.

        Returns
        -------
        matplotlib.figure.Figure
            The plot. Save it with ``savefig``.

        Examples
        --------
        >>> from actiweek import lab
        >>> agreement = lab.bland_altman([100, 150, 200, 250], [110, 150, 220, 260])
        >>> agreement.plot(unit="min").savefig("example.png")
        """
        from matplotlib.figure import Figure

        figure = Figure(figsize=(6.4, 4), layout="constrained")
        axes = figure.subplots()
        axes.axhline(0, color="0.85", linewidth=1)
        axes.scatter(self.means, self.differences, s=18, alpha=0.7, linewidths=0, zorder=3)
        decimals = max(0, 1 - math.floor(math.log10(self.sd or 1)))
        for name, value in (("+1.96 SD", self.upper), ("bias", self.bias), ("−1.96 SD", self.lower)):
            axes.axhline(value, color="0.25", linewidth=1, linestyle="-" if name == "bias" else "--")
            label = f"{name}\n{value:z.{decimals}f}".replace("-", "−")
            axes.text(1.01, value, label, transform=axes.get_yaxis_transform(), va="center")
        in_unit = f" ({unit})" if unit else ""
        axes.set(xlabel=f"Mean of estimate and reference{in_unit}", ylabel=f"Estimate − reference{in_unit}")
        axes.spines[["top", "right"]].set_visible(False)
        return figure


def bland_altman(reference: ArrayLike, estimate: ArrayLike) -> BlandAltman:
    """Give the bias and the 95 % limits of agreement of an estimate.

    It needs one pair per person, and at least two. Pairs with a missing value are left out.

    Parameters
    ----------
    reference : array-like of shape (pairs,)
        The values that are taken as true.
    estimate : array-like of shape (pairs,)
        The values that are judged, in the same unit and order.

    Returns
    -------
    BlandAltman
        The bias and the limits of estimate − reference, with their intervals and plot.

    References
    ----------
    Bland and Altman (1986). Statistical methods for assessing agreement between two methods of clinical
    measurement. The Lancet 327, 307-310.

    Examples
    --------
    >>> from actiweek import lab
    >>> agreement = lab.bland_altman([100, 150, 200, 250], [110, 150, 220, 260])
    >>> agreement.bias, round(agreement.lower, 1), round(agreement.upper, 1)
    (10.0, -6.0, 26.0)
    """
    truth, guess = _paired(reference, estimate)
    both = np.isfinite(truth) & np.isfinite(guess)
    if both.sum() < 2:
        raise ArgumentError(f"limits of agreement need at least two whole pairs, and there are {both.sum()}")
    means, differences = (truth + guess)[both] / 2, (guess - truth)[both]
    bias, sd = float(differences.mean()), float(differences.std(ddof=1))
    return BlandAltman(len(means), bias, sd, bias - _Z_95 * sd, bias + _Z_95 * sd, means, differences)


@dataclass(frozen=True)
class Icc:
    """An intraclass correlation, as `icc` gives it.

    Attributes
    ----------
    n : int
        The number of subjects with all their ratings.
    value : float
        The correlation, which is 1 for perfect agreement.
    ci : tuple of float
        Its 95 % confidence interval.

    Examples
    --------
    >>> from actiweek import lab
    >>> result = lab.icc([[100, 110], [150, 150], [200, 220], [250, 260]])
    >>> result.n, [round(end, 2) for end in result.ci]
    (4, [0.59, 1.0])
    """

    n: int
    value: float
    ci: Interval


def icc(
    ratings: ArrayLike,
    *,
    kind: Literal["agreement", "consistency", "one-way"] = "agreement",
    average: bool = False,
) -> Icc:
    """Give the intraclass correlation of several raters or methods.

    Parameters
    ----------
    ratings : array-like of shape (subjects, raters)
        A row per subject and a column per rater or method. Rows with a missing value are left out.
    kind : {"agreement", "consistency", "one-way"}, default="agreement"
        Which of Shrout and Fleiss's correlations. "agreement" is their ICC(2), two-way with absolute
        agreement. "consistency" is their ICC(3), which forgives a rater's constant offset. "one-way" is their
        ICC(1).
    average : bool, default=False
        Whether it is for the mean of the raters, instead of a single one.

    Returns
    -------
    Icc
        The correlation and its 95 % interval.

    References
    ----------
    Shrout and Fleiss (1979). Intraclass correlations: uses in assessing rater reliability. Psychological
    Bulletin 86, 420-428.

    McGraw and Wong (1996). Forming inferences about some intraclass correlation coefficients. Psychological
    Methods 1, 30-46.

    Examples
    --------
    >>> from actiweek import lab
    >>> minutes = [[100, 110], [150, 150], [200, 220], [250, 260]]
    >>> round(lab.icc(minutes).value, 3)
    0.983
    """
    from scipy import stats

    table = _numbers(ratings, "ratings", dimensions=2)
    table = table[np.isfinite(table).all(axis=1)]
    n, k = table.shape
    if n < 2 or k < 2 or np.ptp(table) == 0:
        raise ArgumentError("an ICC needs at least two whole rows, two columns, and values that differ")
    if kind not in ("agreement", "consistency", "one-way"):
        raise ArgumentError(f'kind must be "agreement", "consistency" or "one-way", not {kind!r}')
    subjects, raters = k * table.mean(axis=1).var(ddof=1), n * table.mean(axis=0).var(ddof=1)
    within = table - table.mean(axis=1, keepdims=True)
    residuals = within if kind == "one-way" else within - within.mean(axis=0)
    freedom = float((n if kind == "one-way" else n - 1) * (k - 1))
    error = (residuals**2).sum() / freedom
    offsets = k * (raters - error) / n if kind == "agreement" else 0.0

    def correlation(between: float) -> float:
        return float((between - error) / (between + (k - 1) * error + offsets))

    value = correlation(subjects)
    if kind == "agreement" and value < 1:  # Satterthwaite's degrees of freedom (McGraw and Wong 1996).
        of_raters, of_error = k * value * raters, (n * (1 - value) + k * value * (n - 1)) * error
        freedom = (of_raters + of_error) ** 2 / (of_raters**2 / (k - 1) + of_error**2 / freedom)
    singles = [value, *(correlation(subjects / stats.f.ppf(tail, n - 1, freedom)) for tail in (0.975, 0.025))]
    value, low, high = (k * one / (1 + (k - 1) * one) if average else one for one in singles)
    return Icc(n, value, (low, high))


@dataclass(frozen=True)
class MannWhitney:
    """The result of a Mann-Whitney test, as `mann_whitney` gives it.

    Attributes
    ----------
    u : float
        The first group's U.
    p : float
        The two-sided p-value.
    probability_larger : float
        The chance that the first group's value is the larger of a random pair. Ties count half.

    Examples
    --------
    >>> from actiweek import lab
    >>> lab.mann_whitney([3, 5], [1, 4]).probability_larger
    0.75
    """

    u: float
    p: float
    probability_larger: float


def mann_whitney(first: ArrayLike, second: ArrayLike) -> MannWhitney:
    """Test whether the values of one group tend to be larger than those of another.

    The p-value is exact when there are no ties and neither group has more than 50 values. Otherwise it comes
    from the normal approximation.

    Parameters
    ----------
    first, second : array-like
        The values of two independent groups. Missing values are left out.

    Returns
    -------
    MannWhitney
        The statistic, its two-sided p-value and the size of the effect.

    References
    ----------
    Mann and Whitney (1947). On a test of whether one of two random variables is stochastically larger than
    the other. Annals of Mathematical Statistics 18, 50-60.

    Examples
    --------
    >>> from actiweek import lab
    >>> test = lab.mann_whitney([5, 6, 7, 8], [1, 2, 3, 4])
    >>> test.u, round(test.p, 3)
    (16.0, 0.029)
    """
    from scipy import stats

    groups = [
        values[np.isfinite(values)] for values in (_numbers(first, "first"), _numbers(second, "second"))
    ]
    sizes = [len(group) for group in groups]
    if not all(sizes):
        raise ArgumentError("the Mann-Whitney test needs a value in each group")
    exact = max(sizes) <= 50 and len(np.unique(np.concatenate(groups))) == sum(sizes)
    result = stats.mannwhitneyu(*groups, method="exact" if exact else "asymptotic")
    return MannWhitney(
        float(result.statistic), float(result.pvalue), float(result.statistic / math.prod(sizes))
    )


def _numbers(values: ArrayLike, name: str, dimensions: int = 1) -> NDArray[np.float64]:
    try:
        array = np.asarray(values).astype(np.float64)
    except (TypeError, ValueError):
        raise ArgumentError(f"{name} must hold numbers only") from None
    if array.ndim != dimensions:
        raise ArgumentError(f"{name} must have {dimensions} dimension(s), and has the shape {array.shape}")
    return array


def _paired(reference: ArrayLike, estimate: ArrayLike) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    truth, guess = _numbers(reference, "reference"), _numbers(estimate, "estimate")
    if len(truth) != len(guess):
        raise ArgumentError(f"reference has {len(truth)} values and estimate {len(guess)}; they must pair up")
    return truth, guess


def _median(values: NDArray[np.float64]) -> tuple[float, Interval | None]:
    from scipy import stats

    ordered = np.sort(values)
    rank = int(stats.binom.ppf(0.025, len(values), 0.5))
    return float(np.median(values)), (float(ordered[rank - 1]), float(ordered[-rank])) if rank else None
