"""Laplace's equation in the cross-section, with a free surface, by finite elements.

The mesh is fixed. Each cell conducts in proportion to its saturated part, recharge enters where
the pressure is zero, and the two are iterated. The drain's wall above its water level is a
seepage face.
"""

from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np

from drainfit.arrays import Floats, Mask
from drainfit.errors import NoAnswerError
from drainfit.flow.hooghoudt import entrance_head
from drainfit.flow.strata import Drain, Layers

# The mesh is rounded around a pipe out to this many radii.
ROUNDED_RADII = 3.0
# Dry cells keep this share of their conductivity, so that the equations stay solvable.
DRY_SHARE = 1e-5
TOLERANCE = 2e-4
# A water table that still oscillates after so many iterations goes on in small steps.
CALM_FROM, CALM_RELAXATION = 100, 0.02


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
        extent = np.where(
            z < 0, min(ROUNDED_RADII * radius, depth), min(ROUNDED_RADII * radius, top)
        )
        extent = np.minimum(extent, half)
        rounding = np.clip((extent - square) / np.maximum(extent - radius, 1e-12), 0, 1) * (
            extent > 1.3 * radius
        )
        shrink = 1 + rounding * (square / np.maximum(np.hypot(x, z), 1e-12) - 1)
        x, z = x * shrink, z * shrink
    else:
        bank = np.minimum(
            drain.side_slope * np.maximum(z + drain.water_depth, 0), 0.8 * (half - width)
        )
        x = x + bank * np.minimum(x / width, (half - x) / (half - width))
    index = np.minimum(np.searchsorted(boundaries, -middle_z), len(layers) - 1)
    kh, kv = np.array([layer[1:] for layer in layers]).T
    return SectionMesh(x, z, is_soil, kh[index], kv[index])


class UnsettledError(NoAnswerError):
    """The iteration failed, which says nothing about the soil."""


@dataclass(frozen=True, eq=False)
class Section:
    """The solution, in m from the drain's axis and water level; NaN outside the soil.

    `streams` is the flow [m²/d] that passes under each node, between its column and the next.
    """

    head: float
    table_x: Floats
    table_z: Floats
    x: Floats
    z: Floats
    potential: Floats
    streams: Floats


class _System:
    """The element matrices of a mesh, assembled once."""

    def __init__(self, mesh: SectionMesh) -> None:
        from skfem import Basis, BilinearForm, ElementQuad1, MeshQuad

        self.mesh = mesh
        number = np.arange(mesh.x.size).reshape(mesh.x.shape)
        corners = (number[:-1, :-1], number[1:, :-1], number[1:, 1:], number[:-1, 1:])
        self.cells = np.array([corner[mesh.is_soil] for corner in corners])
        self.in_soil = np.isin(number.ravel(), self.cells)
        self.wall = self.in_soil & np.isin(number.ravel(), [c[~mesh.is_soil] for c in corners])
        points = np.array([mesh.x.ravel(), mesh.z.ravel()])[:, self.in_soil]
        compact = np.ascontiguousarray((np.cumsum(self.in_soil) - 1)[self.cells])
        basis = Basis(MeshQuad(np.ascontiguousarray(points), compact), ElementQuad1(), intorder=2)
        kh, kv = mesh.kh[mesh.is_soil, None], mesh.kv[mesh.is_soil, None]
        darcy = BilinearForm(
            lambda u, v, _: kh * u.grad[0] * v.grad[0] + kv * u.grad[1] * v.grad[1]
        )
        self.local = darcy.elemental(basis).tolocal()
        self._rows, self._columns = (
            np.repeat(self.cells.T, 4, axis=1).ravel(),
            np.tile(self.cells.T, 4).ravel(),
        )

    def solve(
        self, shares: Floats, load: Floats, fixed: np.ndarray, values: Floats
    ) -> tuple[Floats, Floats]:
        """The potential at each node, and the flow that each fixed node feeds into the soil."""
        from scipy.sparse import csr_array
        from scipy.sparse.linalg import spsolve

        entries = (self.local * shares[:, None, None]).ravel()
        matrix = csr_array((entries, (self._rows, self._columns)), shape=(load.size, load.size))
        free = np.flatnonzero(self.in_soil & ~fixed)
        potential = np.where(fixed | ~self.in_soil, values, 0)
        right = (load - matrix @ potential)[free]
        potential[free] = spsolve(matrix[free][:, free].tocsc(), right, permc_spec="MMD_AT_PLUS_A")
        return potential, matrix @ potential - load


def _table_rows(pressure: Floats) -> Floats:
    """In each column, the fractional row above which the pressure stays negative."""
    rows = pressure.shape[1]
    last = rows - 1 - np.argmax(pressure[:, ::-1] >= 0, axis=1)
    last = np.where((pressure >= 0).any(axis=1), np.minimum(last, rows - 2), 0)
    under, over = (
        np.take_along_axis(pressure, (last + shift)[:, None], 1)[:, 0] for shift in (0, 1)
    )
    return last + np.clip(under / np.maximum(under - over, 1e-12), 0, 1)


def _at_rows(values: Floats, rows: Floats) -> Floats:
    whole = np.minimum(rows.astype(int), values.shape[1] - 2)
    columns, part = np.arange(len(values)), rows - whole
    return values[columns, whole] * (1 - part) + values[columns, whole + 1] * part


def _recharge(mesh: SectionMesh, rows: Floats, discharge: float) -> Floats:
    x = _at_rows(mesh.x, rows)
    inflow = discharge * np.diff(np.r_[x[0], (x[1:] + x[:-1]) / 2, x[-1]])
    load: Floats = np.zeros(mesh.x.shape)
    whole, columns = np.minimum(rows.astype(int), load.shape[1] - 2), np.arange(x.size)
    load[columns, whole], load[columns, whole + 1] = (
        inflow * (1 - rows + whole),
        inflow * (rows - whole),
    )
    return load.ravel()


def _iterate(
    mesh: SectionMesh, discharge: float, water_level: float, guess: float
) -> Section | None:
    system = _System(mesh)
    z = mesh.z.ravel()
    inside = np.maximum(z, water_level)
    start = water_level + (guess - water_level) * np.sqrt(1 - (1 - mesh.x / mesh.x.max()) ** 2)
    rows, seeping = _table_rows(start - mesh.z), system.wall.copy()
    relaxation, earlier, heads = 0.6, None, []
    for iteration in range(180):
        wet = np.clip(rows[:, None] - np.arange(mesh.is_soil.shape[1]), 0, 1)
        shares = np.maximum((wet[1:] + wet[:-1])[mesh.is_soil] / 2, DRY_SHARE)
        fixed = system.wall & (seeping | (z <= water_level + 1e-9))
        potential, fed = system.solve(shares, _recharge(mesh, rows, discharge), fixed, inside)
        seeping = np.where(fixed, fed <= 0, potential > inside)
        pressure = np.where(system.in_soil, potential - z, np.minimum(water_level - z, 1) - 1e-9)
        change = _table_rows(pressure.reshape(mesh.z.shape)) - rows
        height = _at_rows(mesh.z, rows)
        heads.append(height[-1])
        moved = (_at_rows(mesh.z, rows + change) - height)[len(rows) // 2 :]
        if np.abs(moved).max() < TOLERANCE * max(height[-1], 0.01):
            break
        if iteration >= CALM_FROM:
            relaxation = CALM_RELAXATION
        elif earlier is not None and (difference := moved - earlier).any():
            # Aitken's relaxation: flow above drain level overshoots, and flow below does not.
            relaxation = float(
                np.clip(-relaxation * (earlier @ difference) / (difference @ difference), 0.1, 0.9)
            )
        rows, earlier = rows + relaxation * change, moved
    if rows.max() > mesh.z.shape[1] - 1.05:
        return None
    # Where it crosses into another layer the water table may oscillate, while the head is steady.
    if np.abs(moved).max() > 0.005 * height[-1] and np.ptp(heads[-30:]) > 0.01 * height[-1]:
        raise UnsettledError("The two-dimensional solution does not converge for this profile.")
    flows = np.zeros(mesh.is_soil.shape)
    corner_flows = np.einsum("eij,je->ei", system.local, potential[system.cells])
    flows[mesh.is_soil] = shares * (corner_flows[:, 1] + corner_flows[:, 2])
    streams = np.column_stack([np.zeros(len(flows)), np.cumsum(flows, axis=1)])
    potential = np.where(system.in_soil, potential, np.nan).reshape(mesh.x.shape)
    return Section(
        float(height[-1]), _at_rows(mesh.x, rows), height, mesh.x, mesh.z, potential, streams
    )


@lru_cache(maxsize=32)
def solve_section(
    layers: Layers,
    drain: Drain,
    spacing: float,
    discharge: float,
    guess: float,
    refinement: float = 1.0,
) -> Section:
    """Steady flow to the drain. `guess` at the midway head only sizes the mesh."""
    water_level = float(entrance_head(discharge, spacing, drain.entrance_resistance))
    guess = max(guess, 1.1 * water_level)
    for _ in range(8):
        mesh = section_mesh(
            layers, drain, spacing, max(1.5 * guess, 2 * drain.pipe_radius), refinement
        )
        solved = _iterate(mesh, discharge, water_level, guess)
        if solved and solved.head > 0.3 * guess:
            return solved
        guess = solved.head if solved else 2.5 * guess
    raise NoAnswerError(
        "The two-dimensional solution finds no water table: the soil cannot pass this discharge."
    )
