"""Regression of y upon x (Ritzema 1994, Section 6.5.3)."""

from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike

from drainfit.arrays import Floats
from drainfit.errors import NoAnswerError
from drainfit.stats.sample import Estimate, checked_pairs, is_constant, student_t, symmetric


@dataclass(frozen=True)
class Linear:
    """The result of `linear`: the line y = slope·x + intercept.

    Attributes
    ----------
    slope : Estimate
        The slope [unit of y per unit of x].
    intercept : Estimate
        The line at x = 0 [unit of y].
    r, r_squared : float
        The correlation coefficient and its square; about zero for a line through the origin.
    p_value : float
        Of the two-sided test that the slope is zero.
    sse : float
        Sum of the squared residuals [unit of y, squared].
    residual_sd : float
        Residual standard deviation [unit of y].
    n : int
        Number of pairs.
    confidence : float
        Probability that each interval is to cover.

    Examples
    --------
    >>> from drainfit import stats
    >>> fit = stats.linear([0, 1, 2, 3], [1, 2, 2, 3])
    >>> round(fit.r_squared, 3), round(fit.sse, 3)
    (0.9, 0.2)
    """

    slope: Estimate
    intercept: Estimate
    r: float
    r_squared: float
    p_value: float
    sse: float
    residual_sd: float
    n: int
    confidence: float
    _pivot: float
    _se_at_pivot: float
    _t: float

    def predict(self, x: ArrayLike) -> Floats:
        """Evaluate the line.

        Parameters
        ----------
        x : array_like
            Where to evaluate it [unit of x].

        Returns
        -------
        numpy.ndarray
            The fitted y [unit of y].

        Examples
        --------
        >>> from drainfit import stats
        >>> stats.linear([0, 1, 2, 3], [1, 2, 2, 3]).predict([0, 10])
        array([1.1, 7.1])
        """
        return self.slope.value * np.asarray(x, dtype=float) + self.intercept.value

    def confidence_belt(self, x: ArrayLike) -> tuple[Floats, Floats]:
        """The confidence interval of the line itself (Ritzema 1994, Eqs. 6.49 to 6.52).

        Parameters
        ----------
        x : array_like
            Where to evaluate it [unit of x].

        Returns
        -------
        lower, upper : numpy.ndarray
            The ends of the interval at each x [unit of y].

        Examples
        --------
        At the mean x it is 2 ± 2.92 √(0.1/4):

        >>> from drainfit import stats
        >>> lower, upper = stats.linear([0, 1, 2, 3], [1, 2, 2, 3]).confidence_belt(1.5)
        >>> print(f"{lower:.2f} to {upper:.2f}")
        1.54 to 2.46
        """
        return self._belt(x, 0.0)

    def prediction_belt(self, x: ArrayLike) -> tuple[Floats, Floats]:
        """The prediction interval of one new reading.

        Parameters
        ----------
        x : array_like
            Where to evaluate it [unit of x].

        Returns
        -------
        lower, upper : numpy.ndarray
            The ends of the interval at each x [unit of y].

        Examples
        --------
        At the mean x it is 2 ± 2.92 √(0.1/4 + 0.1):

        >>> from drainfit import stats
        >>> lower, upper = stats.linear([0, 1, 2, 3], [1, 2, 2, 3]).prediction_belt(1.5)
        >>> print(f"{lower:.2f} to {upper:.2f}")
        0.97 to 3.03
        """
        return self._belt(x, self.residual_sd)

    def _belt(self, x: ArrayLike, noise_sd: float) -> tuple[Floats, Floats]:
        lever = (np.asarray(x, dtype=float) - self._pivot) * self.slope.se
        half_width = self._t * np.sqrt(self._se_at_pivot**2 + lever**2 + noise_sd**2)
        return self.predict(x) - half_width, self.predict(x) + half_width


def linear(
    x: ArrayLike, y: ArrayLike, *, confidence: float = 0.9, through_origin: bool = False
) -> Linear:
    r"""Regression of y upon x: the least-squares line, for an x without error.

    Parameters
    ----------
    x, y : array_like
        The paired values, in any units, without missing ones.
    confidence : float, default 0.9
        Probability that each interval is to cover.
    through_origin : bool, default False
        Fix the intercept at zero. Then r and its square are taken about zero, not about the mean.

    Returns
    -------
    Linear
        The line with its confidence intervals.

    Raises
    ------
    DrainfitError
        If a value is missing, the lengths differ, there are under three pairs (two through the
        origin), or all x are equal.

    Notes
    -----
    Ritzema (1994), Eqs. 6.31 to 6.48, for the slope a and the intercept b:

    .. math:: a = \frac{\sum (x - \bar x)(y - \bar y)}{\sum (x - \bar x)^2}, \qquad
        b = \bar y - a \bar x

    The intercept's standard error is the full one, not the shortcut of Eq. 6.53.

    Examples
    --------
    Here the two sums are 3 and 5:

    >>> from drainfit import stats
    >>> fit = stats.linear([0, 1, 2, 3], [1, 2, 2, 3])
    >>> round(fit.slope.value, 3), round(fit.intercept.value, 3)
    (0.6, 1.1)
    """
    xs, ys = checked_pairs(x, y, 2 if through_origin else 3, confidence)
    if not xs.any() or (is_constant(xs) and not through_origin):
        raise NoAnswerError("All x are equal, so no slope can be fitted.")
    pivot, level = (0.0, 0.0) if through_origin else (float(xs.mean()), float(ys.mean()))
    flat = not ys.any() if through_origin else is_constant(ys)
    scale = np.abs(xs - pivot).max()
    # In closed form, since importing statsmodels for it would cost each plot a second.
    column, rest = (xs - pivot) / scale, np.zeros_like(ys) if flat else ys - level
    size, freedom = float(column @ column), xs.size - (1 if through_origin else 2)
    gain = float(column @ rest) / size
    sse = float(np.sum((rest - gain * column) ** 2))
    sd, t = np.sqrt(sse / freedom), student_t(confidence, freedom)
    slope = symmetric(gain / scale, sd / np.sqrt(size) / scale, t)
    se_at_pivot = 0.0 if through_origin else float(sd / np.sqrt(xs.size))
    intercept_se = float(np.hypot(se_at_pivot, pivot * slope.se))
    with np.errstate(divide="ignore", invalid="ignore"):
        r_squared = 0.0 if flat else float(np.clip(1 - sse / (rest @ rest), 0, 1))
        p_value = 1.0 if flat else 2 * scipy.special.stdtr(freedom, -abs(gain) * size**0.5 / sd)
    return Linear(
        slope=slope,
        intercept=symmetric(level - slope.value * pivot, intercept_se, t),
        r=float(np.copysign(np.sqrt(r_squared), slope.value)),
        r_squared=r_squared,
        p_value=float(p_value),
        sse=sse,
        residual_sd=float(sd),
        n=xs.size,
        confidence=confidence,
        _pivot=pivot,
        _se_at_pivot=se_at_pivot,
        _t=t,
    )
