"""The spacing that each estimator's flow curve would give, beside the adopted one."""

from collections.abc import Callable
from dataclasses import replace

from drainfit.calibration.result import Calibration
from drainfit.design.methods.choice import Method
from drainfit.design.recommendation.spacing import adopted_rows
from drainfit.design.result import Spacing
from drainfit.design.uncertainty.draws import Cases
from drainfit.design.uncertainty.solving import solved_draws
from drainfit.errors import DrainfitError


def spacing_by_estimator(
    adopted: Spacing,
    method: Method,
    calibration: Calibration,
    cases_of: Callable[[Calibration], Cases],
    confidence: float,
) -> dict[str, Spacing]:
    """By the adopted method. A run over the weather takes too long, so its answer is scaled as
    the steady spacing at the criterion's water table is."""
    soil, engine = calibration.soil, "hooghoudt" if method.name == "weather" else method.engine

    def solved(name: str) -> Spacing:
        cases = cases_of(replace(calibration, soil=replace(soil, estimator=name)))
        draws = {
            base: solved_draws(
                engine, case, "spacing", confidence, exact_limits=engine != "section"
            )
            for base, case in cases.items()
        }
        return adopted_rows(method, draws, confidence)[0]

    def other(name: str) -> Spacing:
        try:
            row = solved(name)
            if method.name != "weather":
                return row
            factor = (row.spacing or 0) / (solved(soil.estimator).spacing or 1)
        except DrainfitError as error:
            return Spacing(method.name, None, note=str(error))
        values = adopted.spacing, adopted.lower, adopted.upper
        spacing, lower, upper = (value and factor * value for value in values)
        return Spacing(method.name, spacing, lower, upper)

    return {name: adopted if name == soil.estimator else other(name) for name in soil.fits}
