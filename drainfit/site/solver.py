"""The design methods, on the pooled soil of a site."""

from dataclasses import dataclass, replace

import numpy as np

from drainfit.arrays import Floats
from drainfit.config.names import WELLS
from drainfit.design.choice import ChosenMethod, caution_checks, choose_method
from drainfit.design.recommendation.comparison import cross_section, spacing_row
from drainfit.design.recommendation.details import answer_interceptor
from drainfit.design.recommendation.given_spacing import answer_given_spacing
from drainfit.design.recommendation.spacing import choose_spacing, judgement, safe_spacing
from drainfit.design.result import Answer, CrossSection
from drainfit.design.solver import solve, unknown_of, with_value
from drainfit.design.uncertainty.draws import Cases, Draws, first_case
from drainfit.design.uncertainty.energy import under_energy_balance
from drainfit.design.uncertainty.extrapolation import extrapolation_checks
from drainfit.design.uncertainty.solving import solved_draws
from drainfit.findings import Findings
from drainfit.site.soil import SiteSoil


@dataclass(frozen=True, eq=False)
class Solver:
    """A site's soil with the method that designs on it."""

    soil: SiteSoil
    method: ChosenMethod
    confidence: float

    @classmethod
    def of(cls, soil: SiteSoil, confidence: float) -> "Solver":
        typical, name = soil.typical, next(iter(soil.pooled))
        case, known = soil.case(name, soil.pooled[name].site_mean), typical.plot.impermeable_depth
        method = choose_method(
            case.problem("hooghoudt"), case.problem("section").layers, None, bool(known)
        )
        if method.name == "energy_calibrated":
            profiles = under_energy_balance(soil.profiles, typical.plot, typical.calibration.soil)[
                0
            ]
            soil = replace(soil, profiles=profiles)
        return cls(soil, method, confidence)

    @property
    def engine(self) -> str:
        """A criterion on the weather has become a steady discharge."""
        return "hooghoudt" if self.method.name == "weather" else self.method.engine

    def cases(self, scope: str) -> Cases:
        soil = self.soil
        return {name: soil.case(name, getattr(own, scope)) for name, own in soil.pooled.items()}

    def quick(self, case: Draws) -> Floats:
        """The spacing of each draw; or its discharge, if the scenario sets no criterion."""
        if unknown_of(case.scenario) in ("discharge", "head"):
            return case.quick_discharges(case.scenario.spacing or 0)
        return case.quick_spacings(self.engine)

    def answer(self, cases: Cases, exact_limits: bool = True) -> tuple[Answer, Floats]:
        """With draws of the spacing, or else of the discharge at the design's head.

        An unknown impermeable layer is shallow in half of them. The narrower estimate stands.
        """
        first, confidence = first_case(cases), self.confidence
        if self.method.name == "interceptor":
            return answer_interceptor(first.problem("interceptor"), calibrated=True), np.zeros(0)
        if (unknown := unknown_of(first.scenario)) in ("discharge", "head"):
            answer = answer_given_spacing(self.method, cases, unknown, confidence)
            return answer, _mixed([self.quick(case) for case in cases.values()])
        draws = _mixed(
            [
                solved_draws(self.engine, own, "spacing", confidence, exact_limits)
                for own in cases.values()
            ]
        )
        row = replace(spacing_row(self.method.name, draws, confidence), adopted=True)
        safe = safe_spacing(draws, confidence)
        recommended, choices, doubts = choose_spacing(draws, row, safe, first.scenario)
        cautions = caution_checks(self.method, first.problem(self.engine, 0, draws[0]))
        findings = Findings.of(doubts, *extrapolation_checks(first, self.engine), *cautions)
        sentence = judgement(first.scenario.spacing, draws)
        return Answer((row,), sentence, findings, recommended, choices, safe=safe), draws

    def cross_section(self, cases: Cases, answer: Answer) -> CrossSection | None:
        """The drains as they would be laid, in the estimated soil.

        A drawdown is drawn at its end, with the discharge that holds that water table.
        """
        if not answer.choices or self.engine in WELLS:
            return answer.cross_section
        laid = (answer.recommended or answer.spacings[0]).spacing
        case = min(cases.values(), key=lambda case: self.quick(case)[0]).for_darcy()
        problem = case.problem("section", 0, laid)
        if case.scenario.days:
            steady = solve("hooghoudt", case.problem("hooghoudt", 0, laid), "discharge")
            problem = with_value(problem, "discharge", steady)
        return cross_section(problem, self.soil.typical.plot.impermeable_depth is None)[0]


def _mixed(by_case: list[Floats]) -> Floats:
    return np.concatenate([[min(draws[0] for draws in by_case)], *(draws[1:] for draws in by_case)])
