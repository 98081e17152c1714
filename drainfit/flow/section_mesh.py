"""A mesh of half the space between two drains, graded toward the drain and split at each layer."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from drainfit.arrays import Floats, Mask
from drainfit.flow.strata import Drain, Layers

# A pipe bends the mesh out to this many radii.
BENT_RADII = 3.0


@dataclass(frozen=True, eq=False)
class SectionMesh:
    """Nodes by column and row, with z upward from drain level. Cells lie between four nodes."""

    x: Floats
    z: Floats
    is_soil: Mask
    kh: Floats
    kv: Floats


def _graded(stops: list[float], smallest: float, growth: float, largest: float = np.inf) -> Floats:
    """Points through all stops, with steps that grow with the distance from zero."""
    points = [stops[0]]
    for start, stop in pairwise(stops):
        trial = np.linspace(0, 1, 400) ** 3 * (stop - start) + start
        density = 1 / np.minimum(np.maximum(growth * trial, smallest), largest)
        count = np.r_[0, np.cumsum(np.diff(trial) * (density[1:] + density[:-1]) / 2)]
        points += np.interp(
            np.linspace(0, count[-1], int(np.ceil(count[-1] - 0.05)) + 1 or 2), count, trial
        )[1:].tolist() or [stop]
    return np.array(points)


def _stops(end: float, *inner: float) -> list[float]:
    stops = [0.0]
    for place in sorted(inner):
        if stops[-1] + 1e-4 < place < end - 1e-4:
            stops.append(place)
    return [*stops, end] if end > 1e-4 else stops


def section_mesh(
    layers: Layers, drain: Drain, spacing: float, top: float, refinement: float
) -> SectionMesh:
    """The mesh from the impermeable layer up to `top` above drain level."""
    half, radius = spacing / 2, drain.pipe_radius
    ratios = [np.sqrt(layer.kh / layer.kv) for layer in layers if layer.bottom > drain.depth] or [
        1.0
    ]
    # Deeper than this the water stands still.
    depth = min(layers[-1].bottom - drain.depth, spacing / min(*ratios, 1.0) + drain.wet_depth)
    width = radius or max(drain.bottom_width / 2, 0.02 * drain.water_depth)
    size = radius or min(drain.water_depth, drain.half_width) / 2
    smallest, growth = size / (3 * refinement), 0.33 / refinement
    boundaries = [layer.bottom - drain.depth for layer in layers]
    xs = np.r_[
        _graded(_stops(width), smallest, growth),
        width + _graded(_stops(half - width), smallest, growth, half / (10 * refinement))[1:],
    ]
    down = _graded(_stops(depth, drain.wet_depth, *boundaries), smallest, growth)
    up = _graded(
        _stops(top, radius, *(-b for b in boundaries)), smallest, growth, top / (10 * refinement)
    )
    zs = np.r_[-down[:0:-1], up]
    x, z = np.meshgrid(xs, zs, indexing="ij")
    middle_x, middle_z = np.meshgrid(
        xs[:-1] + np.diff(xs) / 2, zs[:-1] + np.diff(zs) / 2, indexing="ij"
    )
    is_soil = ~(
        (middle_x < width) & (middle_z > -drain.wet_depth) & (middle_z < (radius or np.inf))
    )
    if radius:
        # The square hole becomes a circle; a base right under the pipe stays level.
        square = np.maximum(x, np.abs(z))
        reach = np.where(z < 0, min(BENT_RADII * radius, depth), min(BENT_RADII * radius, top))
        reach = np.minimum(reach, half)
        bend = np.clip((reach - square) / np.maximum(reach - radius, 1e-12), 0, 1) * (
            reach > 1.3 * radius
        )
        shrink = 1 + bend * (square / np.maximum(np.hypot(x, z), 1e-12) - 1)
        x, z = x * shrink, z * shrink
    else:
        bank = np.minimum(
            drain.side_slope * np.maximum(z + drain.water_depth, 0), 0.8 * (half - width)
        )
        x = x + bank * np.minimum(x / width, (half - x) / (half - width))
    index = np.minimum(np.searchsorted(boundaries, -middle_z), len(layers) - 1)
    kh, kv = np.array([layer[1:] for layer in layers]).T
    return SectionMesh(x, z, is_soil, kh[index], kv[index])
