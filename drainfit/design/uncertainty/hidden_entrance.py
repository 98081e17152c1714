"""Entrance resistance that was not measured.

It is then part of the calibrated soil, which holds only at the plot's own spacing. So each draw
takes some resistance out of the soil, and leaves the plot's own flow as it was.
"""

from dataclasses import replace

import numpy as np

from drainfit.calibration.drain_shape import drain_of
from drainfit.checks import Check
from drainfit.config.keys.field_plot import Plot
from drainfit.config.keys.scenario import Scenario
from drainfit.design.uncertainty.draws import Draws
from drainfit.flow import hooghoudt
from drainfit.flow.geometry import equivalent_depth

# The most of the head that a normal drain loses at its entrance (Table 21.13).
ENTRANCE_SHARE = 0.3


def entrance_shares(size: int, generator: np.random.Generator) -> np.ndarray:
    """The share of the head that is lost: none in the estimate, and mostly little."""
    return np.r_[0, ENTRANCE_SHARE * generator.uniform(size=size - 1) ** 2]


def with_hidden_entrance(case: Draws, plot: Plot, shares: np.ndarray) -> Draws:
    own = replace(case, drain=drain_of(plot.drains, case.own_depth))
    (above, below), head = own.two_layers, own.flow_head
    kd = below * equivalent_depth(plot.spacing, own.depth_below_drain, own.drain.radius)
    carried, left = (
        hooghoudt.discharge(head, plot.spacing, above, kd, lost * head) for lost in (0, shares)
    )
    resistance = shares * head / (carried * plot.spacing)
    return replace(case, entrance_factor=carried / left, entrance_resistance=resistance)


def entrance_note(scenario: Scenario, case: Draws) -> Check | None:
    """For a calibrated soil whose entrance resistance was not measured."""
    if scenario.entrance_resistance:
        message = (
            "The calibrated conductivity already holds the plot's own entrance resistance, "
            "so the scenario's comes on top."
        )
    elif case.entrance_factor is not None:
        message = (
            "Entrance resistance was not measured. The range allows for it to take up to "
            f"{ENTRANCE_SHARE:.0%} of the head, as is still normal. "
            "A well beside the drain settles that."
        )
    else:
        return None
    return Check("Entrance resistance", "note", message)
