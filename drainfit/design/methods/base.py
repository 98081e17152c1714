"""The interface of a design method, and the conditions that all steady methods share."""

from collections.abc import Iterator
from typing import Literal

from drainfit.arrays import Floats
from drainfit.design.problem import Problem
from drainfit.flow import strata

# Distance from the drain or well, and height above its water level [m].
WaterTable = tuple[Floats, Floats]


class DesignMethod:
    """One way to relate spacing, discharge and head. A subclass must give the first three
    attributes and `excess`; the solver, the intervals and the report follow from those."""

    # The name is that in the config and the result tables, and the title that on the pages.
    name: str
    title: str
    # The end of the sentence "The scenario was solved with". Braces hold a key of references.toml
    # or a section of the handbook.
    description: str
    kind: Literal["steady", "drawdown", "wells", "other"] = "other"
    # The solver's tolerance in the logarithm of the unknown. A numerical method needs a looser one.
    tolerance = 1e-11
    # Whether a calibrated soil keeps its layer boundary when the drains move to another depth.
    keeps_layers = False
    # Whether the soil above drain level carries flow.
    counts_flow_above = True
    # Whether `Draws.quick_spacings` is this method's exact solution.
    is_quick = False
    # A numerical method is solved at three draws only, so it must rank the draws as Hooghoudt's
    # equation does. Any other is solved for a large sample of them.
    is_numerical = False
    # A slow method names a faster one, which gives its first guess and its trade-off curves.
    approximated_by = ""

    def excess(self, problem: Problem) -> float:
        """By how much the water table is too high, as a share of the head; zero at a solution."""
        raise NotImplementedError

    def objection(self, problem: Problem) -> str:
        """Why the method does not fit the soil profile, or "" if it does."""
        return ""

    def cautions(self, problem: Problem) -> Iterator[str]:
        """The method's conditions that a solved problem does not meet."""
        yield from ()

    def notes(self, problem: Problem) -> Iterator[str]:
        """The method's assumptions that the user should know, but that need no warning."""
        yield from ()

    def details(self, problem: Problem) -> dict[str, float]:
        """Further figures of a solved problem, in metres and days."""
        return {}

    def water_table(self, problem: Problem) -> WaterTable | None:
        """The shape of the water table, if the method gives one."""
        return None


class SteadyMethod(DesignMethod):
    """Steady flow to parallel drains. The report shows all these methods side by side."""

    kind = "steady"
    counts_vertical_flow = False
    counts_flow_between_layers = False

    def cautions(self, problem: Problem) -> Iterator[str]:
        depth = problem.drain.depth
        above = strata.between(problem.layers, depth - problem.head, depth)
        resistance = sum(thickness / layer.kv for thickness, layer in above)
        share = problem.discharge * resistance / problem.head
        if share > 0.1 and not self.counts_vertical_flow:
            yield (
                f"Vertical flow takes {share:.0%} of the head, which this method ignores. "
                "Use ernst or section."
            )
        if _lies_under_better_soil(problem) and not self.counts_flow_between_layers:
            yield (
                "The drains lie in tight soil under a more permeable layer. This method ignores "
                "the resistance between the two, and sets the drains too wide. Use section."
            )
        yield from perching_caution(problem)

    def details(self, problem: Problem) -> dict[str, float]:
        resistance = problem.drain.entrance_resistance
        return {"entrance_head": resistance * problem.discharge * problem.spacing}


def perching_caution(problem: Problem) -> Iterator[str]:
    """Warn of a tight layer above the water table, which no method includes."""
    unsaturated = strata.between(problem.layers, 0, problem.drain.depth - problem.head)
    if any(layer.kv < problem.discharge for _, layer in unsaturated):
        yield (
            "A layer above the water table lets less water through than the discharge, so rain "
            "would stand on it at any spacing. Loosen that layer, or drain the surface."
        )


def _lies_under_better_soil(problem: Problem) -> bool:
    above = strata.between(
        problem.layers,
        problem.drain.depth - problem.head,
        problem.drain.depth - problem.drain.pipe_radius,
    )
    return len(above) > 1 and max(layer.kh for _, layer in above) > 3 * above[-1][1].kh


def against_anisotropy(title: str, problem: Problem) -> str:
    """The objection of a formula that takes isotropic soil (Ritzema 1994, Section 8.2.3)."""
    if all(layer.kv == layer.kh for _, layer in problem.below):
        return ""
    return f"{title} takes no anisotropy below drain level. Use darcy or section."


def against_layers(title: str, problem: Problem) -> str:
    """The objection of a formula that takes one isotropic layer below the drains."""
    if (reason := against_anisotropy(title, problem)) or len(problem.below) < 2:
        return reason
    return (
        f"{title} takes one layer below drain level, and there are {len(problem.below)}. "
        "Use ernst, darcy or section."
    )


def against_no_soil(title: str, problem: Problem) -> str:
    """The objection of a method that needs flow below the drains."""
    if problem.below:
        return ""
    return f"{title} needs permeable soil below drain level, and there is none."
