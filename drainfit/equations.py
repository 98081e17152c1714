"""The drainage equations of Ritzema (1994), on numbers and arrays, in metres and days.

Every argument may be a number, a list, an array or a pandas Series, and they broadcast as in
numpy. Numbers give a float, Series give a Series, and the others an array. NaN gives NaN.
Impossible input, or input without a solution, raises `drainfit.DrainfitError`.
"""

import sys
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from drainfit.arrays import Floats, Mask
from drainfit.errors import DrainfitError, DrainfitWarning, NoAnswerError
from drainfit.flow import hooghoudt, recession, soil_tests

__all__ = [
    "auger_hole",
    "ditch_radius",
    "equivalent_depth",
    "glover_dumm_spacing",
    "hooghoudt_discharge",
    "hooghoudt_head",
    "hooghoudt_spacing",
    "reaction_factor",
]

# The search for a spacing or a head ends at these [m].
_WIDEST_SPACING, _HIGHEST_HEAD = 1e5, 1e3
# The arguments that may be infinite.
_DEPTHS = ("depth_below_drains", "depth_below_hole")
# From these values on, an argument must have been given in another unit.
_TOO_LARGE = {
    "discharge": (0.5, "It is in m/d: 7 mm/d is 0.007"),
    "drainable_porosity": (1, "For 5%, write 0.05"),
}


class _Arguments:
    """The arguments of one call, checked and broadcast. `arrays` has them in their order.

    None may be negative, and those named in `positive` may not be zero.
    """

    def __init__(self, positive: str, **given: ArrayLike) -> None:
        arrays = {name: _floats(name, numbers) for name, numbers in given.items()}
        try:
            self.arrays = np.broadcast_arrays(*arrays.values())
        except ValueError:
            shapes = ", ".join(f"{name} {a.shape}" for name, a in arrays.items() if a.ndim)
            raise DrainfitError(
                f"These shapes do not fit together: {shapes}. Give arrays of one length; or, for "
                "every combination, make one a column with array[:, None]."
            ) from None
        self.named = dict(zip(given, self.arrays, strict=True))
        self.missing = np.isnan(self.arrays).any(axis=0)

        # Whoever passes a Series has imported pandas already.
        pandas = sys.modules.get("pandas")
        self.series: list[Any] = [
            a for a in given.values() if pandas and isinstance(a, pandas.Series)
        ]
        if not all(series.index.equals(self.series[0].index) for series in self.series):
            raise DrainfitError(
                "The Series have different indexes. Put them in one DataFrame first, or pair "
                "them by position with .to_numpy()."
            )

        for name, array in self.named.items():
            if name in positive.split():
                self.refuse(array <= 0, name, "must be above zero. Check its sign and its datum")
            self.refuse(array < 0, name, "cannot be negative. Correct it, or make it NaN")
            if name not in _DEPTHS:
                self.refuse(np.isinf(array), name, "must be finite. Correct it, or make it NaN")
            if name in _TOO_LARGE:
                limit, remedy = _TOO_LARGE[name]
                self.refuse(array >= limit, name, f"must be under {limit}. {remedy}")

    def _first(self, where: Mask, name: str) -> str:
        """Name an argument with its first value in `where`, and the position of that value."""
        position = tuple(np.argwhere(where)[0].tolist())
        place = f" at position {', '.join(map(str, position))}" if position else ""
        return f"{name} is {self.named[name][position]:g}{place}"

    def refuse(self, wrong: Mask, name: str, why: str) -> None:
        if wrong.any():
            raise DrainfitError(f"{self._first(wrong, name)}, but {why}.")

    def warn(self, outside: Mask, name: str, why: str) -> None:
        if outside.any():
            message = f"{self._first(outside, name)}, but {why}."
            warnings.warn(message, DrainfitWarning, stacklevel=3)

    def refuse_narrow_spacing(self) -> None:
        self.refuse(
            self.named["spacing"] < _narrowest_spacing(self.named["radius"]),
            "spacing",
            "the equivalent depth holds only from 8.54 times the radius on. Both are in m",
        )

    def root(
        self, falling: Callable[..., Floats], low: Any, high: Any, name: str, under: str, over: str
    ) -> Floats:
        """Return the x between `low` and `high` at which `falling(x, *arrays)` is zero.

        `under` and `over` say what is wrong with the argument `name` if the root lies outside.
        """
        from scipy.optimize.elementwise import find_root

        for beyond, why in (
            (falling(low, *self.arrays) < 0, under),
            (falling(high, *self.arrays) > 0, over),
        ):
            if beyond.any():
                raise NoAnswerError(f"{self._first(beyond, name)}, but {why}.")
        # Where the function is flat, the search divides by zero and then bisects.
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.asarray(find_root(falling, (low, high), args=tuple(self.arrays)).x)

    def like_input(self, answer: ArrayLike) -> Any:
        """Return the answer as a float, a Series or an array, as the arguments were."""
        array = np.where(self.missing, np.nan, answer)
        if self.series and array.shape == self.series[0].shape:
            return type(self.series[0])(array, self.series[0].index)
        return array if array.ndim else float(array)


def _floats(name: str, numbers: Any) -> Floats:
    try:
        # Text, times and truth values would convert to floats too, but not to the right ones.
        if numbers is not None and np.asarray(numbers).dtype.kind in "iufO":
            if isinstance(numbers, np.ma.MaskedArray):
                return np.ma.filled(numbers.astype(float), np.nan)
            return np.asarray(numbers, dtype=float)
    except (TypeError, ValueError):
        pass
    remedy = " For a deep layer, write math.inf." if name in _DEPTHS else ""
    raise DrainfitError(f"{name} must be a number or an array of numbers, without a unit.{remedy}")


def _narrowest_spacing(radius: Floats) -> Floats:
    return hooghoudt.narrowest_spacing(1.0) * radius


def _excess_discharge(
    discharge: Floats,
    head: Floats,
    spacing: Floats,
    k_above: Floats,
    k_below: Floats,
    depth: Floats,
    radius: Floats,
    resistance: Floats,
) -> Floats:
    """Return what Hooghoudt's equation carries beyond `discharge` [m/d]; zero at a solution."""
    transmissivity = k_below * hooghoudt.equivalent_depth(spacing, depth, radius)
    entrance_head = hooghoudt.entrance_head(discharge, spacing, resistance)
    return hooghoudt.discharge(head, spacing, k_above, transmissivity, entrance_head) - discharge


def equivalent_depth(spacing: ArrayLike, depth_below_drains: ArrayLike, radius: ArrayLike) -> Any:
    r"""Hooghoudt's equivalent depth, which allows for radial flow near the drains.

    Parameters
    ----------
    spacing : array_like
        Distance between the drains, L [m].
    depth_below_drains : array_like
        Depth from drain level to the impermeable layer, D [m]; ``math.inf`` for a deep soil.
    radius : array_like
        Radius of the drain, r₀ [m]. For a ditch, see `ditch_radius`.

    Returns
    -------
    float or array
        The equivalent depth d [m].

    Notes
    -----
    The exact series of Van der Molen and Wesseling (1991), in Ritzema (1994), Eqs. 8.9 to 8.13:

    .. math:: d = \frac{\pi L / 8}{\ln \frac{L}{\pi r_0} + F(x)}, \qquad x = \frac{2 \pi D}{L},
        \qquad F(x) = 2 \sum_{n=1}^{\infty} \ln \coth(n x)

    In a layer thinner than the drain's wet perimeter the formula exceeds D, and D is returned.
    A spacing under :math:`e \pi r_0` is refused, since d would grow as the drains move closer.

    Examples
    --------
    The deep soil of the handbook's Example 12.3, and two shallower ones:

    >>> from math import inf
    >>> from drainfit import equations
    >>> round(equations.equivalent_depth(spacing=20, depth_below_drains=inf, radius=0.1), 2)
    1.89
    >>> equations.equivalent_depth(spacing=20, depth_below_drains=[0, 1], radius=0.1).round(2)
    array([0.  , 0.87])
    """
    given = _Arguments(
        "spacing radius", spacing=spacing, depth_below_drains=depth_below_drains, radius=radius
    )
    given.refuse_narrow_spacing()
    return given.like_input(hooghoudt.equivalent_depth(*given.arrays))


def ditch_radius(bottom_width: ArrayLike, water_depth: ArrayLike, side_slope: ArrayLike) -> Any:
    r"""The radius that stands for a ditch: that of a half-full pipe with its wet perimeter.

    Parameters
    ----------
    bottom_width : array_like
        Width of the ditch's bottom, b [m].
    water_depth : array_like
        Depth of the water in the ditch, y [m].
    side_slope : array_like
        Horizontal distance for each metre of height, s [-]; 0 for vertical sides.

    Returns
    -------
    float or array
        The equivalent radius r₀ [m]. Drain level is then the water level in the ditch.

    Notes
    -----
    Ritzema (1994), Eq. 8.14:

    .. math:: r_0 = \frac{b + 2 y \sqrt{1 + s^2}}{\pi}

    Examples
    --------
    The handbook's Example 8.2:

    >>> from drainfit import equations
    >>> round(equations.ditch_radius(bottom_width=0.5, water_depth=0.5, side_slope=1), 2)
    0.61
    """
    given = _Arguments(
        "water_depth", bottom_width=bottom_width, water_depth=water_depth, side_slope=side_slope
    )
    widths, _, slopes = given.arrays
    given.refuse(widths + slopes == 0, "bottom_width", "a ditch with vertical sides needs a width")
    with np.errstate(invalid="ignore"):
        return given.like_input(np.vectorize(hooghoudt.ditch_radius, [float])(*given.arrays))


def hooghoudt_spacing(
    discharge: ArrayLike,
    head: ArrayLike,
    *,
    k_above: ArrayLike,
    k_below: ArrayLike,
    depth_below_drains: ArrayLike,
    radius: ArrayLike,
    entrance_resistance: ArrayLike = 0.0,
) -> Any:
    r"""The drain spacing that carries a steady discharge at a given head, by Hooghoudt.

    Parameters
    ----------
    discharge : array_like
        Design discharge, q [m/d].
    head : array_like
        Height of the water table above drain level, midway between the drains, h [m].
    k_above, k_below : array_like
        Hydraulic conductivity above and below drain level, Ka and Kb [m/d].
    depth_below_drains : array_like
        Depth from drain level to the impermeable layer, D [m]; ``math.inf`` for a deep soil.
    radius : array_like
        Radius of the drain, r₀ [m]. For a ditch, see `ditch_radius`.
    entrance_resistance : array_like, default 0
        Entrance head for each m²/d of inflow to the drain, W [d/m].

    Returns
    -------
    float or array
        The spacing L [m].

    Raises
    ------
    DrainfitError
        If no spacing from :math:`e \pi r_0` to 100 km meets the criterion.

    Notes
    -----
    Hooghoudt (1940), in Ritzema (1994), Eq. 8.7, with the entrance head as in Eq. 12.19:

    .. math:: q L^2 = 8 K_b d (h - h_e) + 4 K_a (h^2 - h_e^2), \qquad h_e = W q L

    The `equivalent_depth` d depends on L, so the equation is solved numerically. It takes one
    isotropic layer below the drains and no resistance to vertical flow.
    `drainfit.design.calculate` checks these conditions, and has methods for other soils.

    Examples
    --------
    The handbook's Example 8.1, which finds 64 m with the series for d:

    >>> from drainfit import equations
    >>> soil = dict(k_above=0.14, k_below=0.14, depth_below_drains=4.8, radius=0.1)
    >>> round(equations.hooghoudt_spacing(discharge=0.001, head=1.0, **soil), 1)
    64.0

    The same with the ditches of Example 8.2 beside it, for which the handbook finds 72 m:

    >>> soil["radius"] = [0.1, 0.61]
    >>> equations.hooghoudt_spacing(discharge=0.001, head=1.0, **soil).round()
    array([64., 72.])
    """
    given = _Arguments(
        "discharge head radius",
        discharge=discharge,
        head=head,
        k_above=k_above,
        k_below=k_below,
        depth_below_drains=depth_below_drains,
        radius=radius,
        entrance_resistance=entrance_resistance,
    )
    spacing = given.root(
        lambda spacing, q, h, *soil: _excess_discharge(q, h, spacing, *soil),
        _narrowest_spacing(given.named["radius"]),
        _WIDEST_SPACING,
        "discharge",
        "no spacing carries so much at this head. Check the units, or allow a higher head",
        "drains 100 km apart carry more. Check the units, which are metres and days",
    )
    return given.like_input(spacing)


def hooghoudt_discharge(
    head: ArrayLike,
    spacing: ArrayLike,
    *,
    k_above: ArrayLike,
    k_below: ArrayLike,
    depth_below_drains: ArrayLike,
    radius: ArrayLike,
    entrance_resistance: ArrayLike = 0.0,
) -> Any:
    r"""The steady discharge of parallel drains at a given head, by Hooghoudt.

    Parameters
    ----------
    head : array_like
        Height of the water table above drain level, midway between the drains, h [m].
        A negative head is refused; where it stands for dry drains, pass ``head.clip(0)``.
    spacing : array_like
        Distance between the drains, L [m].
    k_above, k_below : array_like
        Hydraulic conductivity above and below drain level, Ka and Kb [m/d].
    depth_below_drains : array_like
        Depth from drain level to the impermeable layer, D [m]; ``math.inf`` for a deep soil.
    radius : array_like
        Radius of the drain, r₀ [m]. For a ditch, see `ditch_radius`.
    entrance_resistance : array_like, default 0
        Entrance head for each m²/d of inflow to the drain, W [d/m].

    Returns
    -------
    float or array
        The discharge q [m/d].

    Notes
    -----
    The equation of `hooghoudt_spacing` (Ritzema 1994, Eqs. 8.7 and 12.19), solved for q:

    .. math:: q = \frac{8 K_b d (h - h_e) + 4 K_a (h^2 - h_e^2)}{L^2}, \qquad h_e = W q L

    Examples
    --------
    For drains on the impermeable layer, q = 4 Ka h² / L²:

    >>> from drainfit import equations
    >>> soil = dict(k_above=1, k_below=0, depth_below_drains=0, radius=0.05)
    >>> equations.hooghoudt_discharge(head=[0, 0.5, 1], spacing=20, **soil)
    array([0.    , 0.0025, 0.01  ])
    """
    given = _Arguments(
        "spacing radius",
        head=head,
        spacing=spacing,
        k_above=k_above,
        k_below=k_below,
        depth_below_drains=depth_below_drains,
        radius=radius,
        entrance_resistance=entrance_resistance,
    )
    given.refuse_narrow_spacing()
    # No discharge has no entrance head, so its excess is what an ideal drain carries.
    ideal = _excess_discharge(np.zeros(()), *given.arrays)
    if not given.named["entrance_resistance"].any():
        return given.like_input(ideal)
    return given.like_input(given.root(_excess_discharge, 0.0, 2 * ideal, "head", "", ""))


def hooghoudt_head(
    discharge: ArrayLike,
    spacing: ArrayLike,
    *,
    k_above: ArrayLike,
    k_below: ArrayLike,
    depth_below_drains: ArrayLike,
    radius: ArrayLike,
    entrance_resistance: ArrayLike = 0.0,
) -> Any:
    r"""The height of the water table midway between drains at a steady discharge, by Hooghoudt.

    Parameters
    ----------
    discharge : array_like
        Discharge, q [m/d].
    spacing : array_like
        Distance between the drains, L [m].
    k_above, k_below : array_like
        Hydraulic conductivity above and below drain level, Ka and Kb [m/d].
    depth_below_drains : array_like
        Depth from drain level to the impermeable layer, D [m]; ``math.inf`` for a deep soil.
    radius : array_like
        Radius of the drain, r₀ [m]. For a ditch, see `ditch_radius`.
    entrance_resistance : array_like, default 0
        Entrance head for each m²/d of inflow to the drain, W [d/m].

    Returns
    -------
    float or array
        The head h above drain level [m]. The equation knows no soil surface: a head greater
        than the depth of the drains means that the land floods.

    Raises
    ------
    DrainfitError
        If no head up to 1,000 m carries the discharge.

    Notes
    -----
    The equation of `hooghoudt_spacing` (Ritzema 1994, Eqs. 8.7 and 12.19), solved for h:

    .. math:: 4 K_a (h^2 - h_e^2) + 8 K_b d (h - h_e) = q L^2, \qquad h_e = W q L

    Examples
    --------
    The handbook's Example 8.1, in reverse:

    >>> from drainfit import equations
    >>> soil = dict(k_above=0.14, k_below=0.14, depth_below_drains=4.8, radius=0.1)
    >>> round(equations.hooghoudt_head(discharge=0.001, spacing=64, **soil), 2)
    1.0
    """
    given = _Arguments(
        "spacing radius",
        discharge=discharge,
        spacing=spacing,
        k_above=k_above,
        k_below=k_below,
        depth_below_drains=depth_below_drains,
        radius=radius,
        entrance_resistance=entrance_resistance,
    )
    given.refuse_narrow_spacing()
    head = given.root(
        lambda head, q, *drains: -_excess_discharge(q, head, *drains),
        0.0,
        _HIGHEST_HEAD,
        "discharge",
        "",
        "these drains carry less at any head. Check the conductivities, which are in m/d",
    )
    # In a soil that conducts nothing, every head would solve the equation.
    return given.like_input(np.where(given.named["discharge"] == 0, 0, head))


def reaction_factor(
    transmissivity: ArrayLike, drainable_porosity: ArrayLike, spacing: ArrayLike
) -> Any:
    r"""The reaction factor: the rate at which head and discharge recede after recharge.

    Parameters
    ----------
    transmissivity : array_like
        Hydraulic conductivity times the `equivalent_depth`, K·d [m²/d].
    drainable_porosity : array_like
        Water released for each metre that the water table falls, μ [-].
    spacing : array_like
        Distance between the drains, L [m].

    Returns
    -------
    float or array
        The reaction factor α [1/d]. The head halves in ln(2)/α days.

    Notes
    -----
    Ritzema (1994), Eq. 8.29, which neglects the flow above drain level:

    .. math:: \alpha = \frac{\pi^2 K d}{\mu L^2}

    Examples
    --------
    The handbook's Example 8.6:

    >>> from drainfit import equations
    >>> alpha = equations.reaction_factor(transmissivity=4.63, drainable_porosity=0.05, spacing=90)
    >>> round(alpha, 3)
    0.113
    """
    given = _Arguments(
        "drainable_porosity spacing",
        transmissivity=transmissivity,
        drainable_porosity=drainable_porosity,
        spacing=spacing,
    )
    return given.like_input(recession.reaction_factor(*given.arrays))


def glover_dumm_spacing(
    initial_head: ArrayLike,
    final_head: ArrayLike,
    days: ArrayLike,
    *,
    k: ArrayLike,
    drainable_porosity: ArrayLike,
    depth_below_drains: ArrayLike,
    radius: ArrayLike,
) -> Any:
    r"""The drain spacing that lowers the water table in a given time, by Glover and Dumm.

    Parameters
    ----------
    initial_head, final_head : array_like
        Height of the water table above drain level, midway between the drains, at the start
        and at the end, h₀ and hₜ [m].
    days : array_like
        Time for the fall, t [d].
    k : array_like
        Hydraulic conductivity, K [m/d].
    drainable_porosity : array_like
        Water released for each metre that the water table falls, μ [-].
    depth_below_drains : array_like
        Depth from drain level to the impermeable layer, D [m]; ``math.inf`` for a deep soil.
    radius : array_like
        Radius of the drain, r₀ [m]. For a ditch, see `ditch_radius`.

    Returns
    -------
    float or array
        The spacing L [m].

    Raises
    ------
    DrainfitError
        If no spacing from :math:`e \pi r_0` to 100 km meets the criterion.

    Warns
    -----
    DrainfitWarning
        If αt is under 0.2, which is a fall of less than 5%. The equation does not hold there.

    Notes
    -----
    Ritzema (1994), Eq. 8.33, with the `equivalent_depth` d at the spacing itself:

    .. math:: L^2 = \frac{\pi^2 K d \, t}{\mu \ln(1.16 \, h_0 / h_t)}

    It takes a uniform soil and an ideal drain. It neglects the flow above drain level, and so
    sets the drains too close where d is not much greater than the head.

    Examples
    --------
    The handbook's Example 8.5, which finds 90 m with d from a table:

    >>> from drainfit import equations
    >>> soil = dict(k=1, drainable_porosity=0.05, depth_below_drains=7.7, radius=0.1)
    >>> round(equations.glover_dumm_spacing(initial_head=0.8, final_head=0.3, days=10, **soil), 1)
    88.8
    """
    given = _Arguments(
        "initial_head final_head days k drainable_porosity depth_below_drains radius",
        initial_head=initial_head,
        final_head=final_head,
        days=days,
        k=k,
        drainable_porosity=drainable_porosity,
        depth_below_drains=depth_below_drains,
        radius=radius,
    )
    initial: Any = given.named["initial_head"]
    final = given.named["final_head"]
    given.refuse(
        final >= initial,
        "final_head",
        "must be under initial_head. Both are heights above drain level, not depths",
    )
    given.warn(
        np.asarray(recession.required_reaction_factor(initial, final, 1) < 0.2),
        "final_head",
        "Glover-Dumm holds only once the head has fallen by 5%. Ask for a larger fall in more days",
    )

    def excess_reaction(spacing: Floats, *arrays: Any) -> Any:
        initial, final, days, k, porosity, depth, radius = arrays
        transmissivity = k * hooghoudt.equivalent_depth(spacing, depth, radius)
        required = recession.required_reaction_factor(initial, final, days)
        return recession.reaction_factor(transmissivity, porosity, spacing) - required

    spacing = given.root(
        excess_reaction,
        _narrowest_spacing(given.named["radius"]),
        _WIDEST_SPACING,
        "days",
        "no spacing lowers the water table so fast. Check the units, or allow more days",
        "drains 100 km apart need less. Check the units, which are metres and days",
    )
    return given.like_input(spacing)


def auger_hole(
    *,
    radius: ArrayLike,
    depth_below_water_table: ArrayLike,
    initial_drawdown: ArrayLike,
    final_drawdown: ArrayLike,
    seconds: ArrayLike,
    depth_below_hole: ArrayLike = np.inf,
) -> Any:
    r"""Hydraulic conductivity from the rise of water in a bailed auger hole, by Ernst.

    Parameters
    ----------
    radius : array_like
        Radius of the hole, r [m].
    depth_below_water_table : array_like
        Depth from the water table to the bottom of the hole, H [m].
    initial_drawdown, final_drawdown : array_like
        Depth of the water in the hole below the water table, at the first and at the last
        reading, y₀ and yₜ [m].
    seconds : array_like
        Time between the two readings, t [s].
    depth_below_hole : array_like, default inf
        Depth from the bottom of the hole to the impermeable layer, S [m].

    Returns
    -------
    float or array
        The hydraulic conductivity K [m/d].

    Warns
    -----
    DrainfitWarning
        Outside the formula's range: r from 0.03 to 0.07 m, H from 0.2 to 2 m, a mean drawdown
        over H/5, and less than a quarter of the water returned.

    Notes
    -----
    Ritzema (1994), Eqs. 12.9 to 12.12, with lengths in m and :math:`y = (y_0 + y_t) / 2`:

    .. math:: K = 100 \, C \, \frac{y_0 - y_t}{t}, \qquad
        C = \frac{a \, r / y}{(b + H / r)(2 - y / H)}

    Here a = 4000 and b = 20 for S over H/2, and a = 3600 and b = 10 for S = 0. Between the two,
    C is interpolated linearly in S.

    Examples
    --------
    The handbook's Table 12.4, which finds 0.7 m/d:

    >>> from drainfit import equations
    >>> hole = dict(radius=0.04, depth_below_water_table=1.26)
    >>> k = equations.auger_hole(initial_drawdown=0.312, final_drawdown=0.256, seconds=50, **hole)
    >>> round(k, 2)
    0.69
    """
    given = _Arguments(
        "radius depth_below_water_table initial_drawdown final_drawdown seconds",
        radius=radius,
        depth_below_water_table=depth_below_water_table,
        initial_drawdown=initial_drawdown,
        final_drawdown=final_drawdown,
        seconds=seconds,
        depth_below_hole=depth_below_hole,
    )
    radii, wet_depth, initial, final, _, _ = given.arrays
    given.refuse(radii >= 1, "radius", "must be under 1. All lengths are in m: 4 cm is 0.04")
    datum = "Drawdowns count from the water table down"
    given.refuse(initial > wet_depth, "initial_drawdown", f"the hole is not so deep. {datum}")
    given.refuse(final >= initial, "final_drawdown", f"must be under initial_drawdown. {datum}")
    for outside, name, condition in (
        ((radii < 0.03) | (radii > 0.07), "radius", "from 0.03 to 0.07 m"),
        ((wet_depth < 0.2) | (wet_depth > 2), "depth_below_water_table", "from 0.2 to 2 m"),
        (
            (initial + final) / 2 < wet_depth / 5,
            "initial_drawdown",
            "for a mean drawdown over a fifth of depth_below_water_table",
        ),
        (final < 0.75 * initial, "final_drawdown", "until a quarter of the water has returned"),
    ):
        given.warn(outside, name, f"the formula holds only {condition}")
    with np.errstate(invalid="ignore"):
        return given.like_input(np.vectorize(soil_tests.auger_hole, [float])(*given.arrays))
