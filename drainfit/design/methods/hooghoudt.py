"""Hooghoudt's equation as a design method (Ritzema 1994, Section 8.2.1)."""

from drainfit.design.methods.base import DesignMethod, SteadyMethod, against_layers
from drainfit.design.problem import Problem
from drainfit.flow import hooghoudt, strata


class Hooghoudt(SteadyMethod):
    name, title = "hooghoudt", "Hooghoudt"
    description = (
        "Hooghoudt's equation ({hooghoudt1940}) and the exact equivalent depth ({vandermolen1991})"
    )
    is_quick = True

    def excess(self, problem: Problem) -> float:
        head, loss = problem.head, problem.entrance_head
        if loss >= head:
            return loss / head
        k_above = strata.k_above(problem.layers, problem.drain.depth, head, loss)
        transmissivity = problem.mean_k_below * problem.equivalent_depth
        carried = hooghoudt.discharge(head, problem.spacing, k_above, transmissivity, loss)
        return float(1 - carried / problem.discharge)

    def objection(self, problem: Problem) -> str:
        return against_layers(self.title, problem)

    def details(self, problem: Problem) -> dict[str, float]:
        return super().details(problem) | {"equivalent_depth": problem.equivalent_depth}


class OnWeather(DesignMethod):
    """Hooghoudt's equation inside the transient model. It has no single problem to solve:
    `design/weather.py` runs it over the weather record."""

    name, title = "weather", "Transient model on the weather record"
    description = "the transient model, run over the weather record {17.3.3}"


METHODS = (Hooghoudt(), OnWeather())
