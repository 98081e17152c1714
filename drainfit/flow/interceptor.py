"""A drain across a slope that cuts off seepage, after Donnan (Ritzema 1994, Section 8.5.3)."""

import numpy as np

from drainfit.arrays import Values


def undisturbed_height(inflow: float, conductivity: float, slope: float) -> float:
    """Of the water table above the sloping base [m], for an inflow in m²/d (Eq. 8.51)."""
    return inflow / (conductivity * slope)


def distance_uphill(height: Values, undisturbed: float, at_drain: float, slope: float) -> Values:
    """Where the water table has this height above the base [m] (Eq. 8.54)."""
    return (
        undisturbed * np.log((undisturbed - at_drain) / (undisturbed - height))
        - (height - at_drain)
    ) / slope
