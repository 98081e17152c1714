"""The reaction factor and the drainable porosity of a plot, from its recessions."""

from dataclasses import replace

from drainfit.calibration import (
    fit_checks,
)
from drainfit.calibration.drawdown import fit_drawdown
from drainfit.calibration.events import COARSEST_STEP
from drainfit.calibration.recessions import Decay, decay, event_table, reaction_factors
from drainfit.calibration.result import Parameter
from drainfit.calibration.work import Work
from drainfit.checks import Check
from drainfit.stats import resampling

PLAUSIBLE_POROSITY = (0.003, 0.45)


def add_recessions(work: Work) -> Decay | None:
    """Add both to the result where there are events. Gives the decay of the head."""
    readings, result = work.readings, work.result
    if readings.event.max() < 0:
        if readings.timed:
            message = "No recession has enough readings in a row for a reaction factor."
            result.checks.append(Check("Reaction factor", "note", message))
        return None
    assert result.draws is not None
    decays = {
        "head": decay(readings, readings.above_outlet),
        "discharge": decay(readings, readings.discharge),
    }
    result.events = event_table(readings, decays["head"], decays["discharge"])
    has_rain = "rain" in work.records.series
    fall = fit_drawdown(
        readings, result.draws, work.spacing, work.confidence, work.generator, has_rain
    )
    result.parameters += reaction_factors(decays, fall, len(result.events), work.confidence)
    # The volume drained between readings is known only if they follow the recession closely.
    alpha = result.adopted("reaction_factor")
    followed = readings.step <= COARSEST_STEP or (
        "rain" in work.records.series and alpha is not None and alpha.estimate * readings.step < 0.7
    )
    if fall.porosity is not None and followed:
        found = resampling.summary(
            fall.porosity.clip(0, max(0.6, fall.porosity[0])), work.confidence
        )
        plausible = PLAUSIBLE_POROSITY[0] <= found.value <= PLAUSIBLE_POROSITY[1]
        note = "Volume drained against fall in head, " + (
            "apart from evaporation and seepage."
            if fall.allows_for_losses
            else "with no other loss assumed."
        )
        result.parameters.append(
            Parameter.of("drainable_porosity", "volume_drained", found, fall.n, plausible, note)
        )
        if plausible:
            result.draws = replace(result.draws, drainable_porosity=fall.porosity.tolist())
        else:
            message = (
                f"The volume drained gives a drainable porosity of {found.value:.2g}, "
                "which no soil has. Check the units of discharge and head and the drained area, "
                "and look for seepage."
            )
            result.checks.append(Check("Drainable porosity", "warning", message))
    result.checks += fit_checks.check_consistency(result, work.spacing, fall.head)
    return decays["head"]
