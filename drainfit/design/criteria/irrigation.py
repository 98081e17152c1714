"""Irrigated land: a design for each season, and whether it leaches enough salt."""

import calendar
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from drainfit.arrays import Floats
from drainfit.config.criteria import Salt, Season
from drainfit.config.scenario import Scenario
from drainfit.design.result import Answer, ScenarioResult, Spacing
from drainfit.findings import Cell, Check, DataTable, Findings, judged
from drainfit.flow import salt as balance

_METRES = {"m": 1, "mm": 0.001, "in": 0.0254}
# A shortfall of less than this share is within the rounding of the inputs.
ROUNDING = 0.02
# Under good irrigation, leaching takes up to this share of the water (15.5.3).
HIGH_FRACTION = 1 / 3
NO_FLOW = "No season has water for the drains to carry, so the scenario sets no spacing."


def _check_leaching(needed: float, expected: float, source: str) -> Check:
    figures = f"{1000 * expected:.0f} mm a year percolates by {source}, and the salt needs "
    figures += f"{1000 * needed:.0f} mm a year."
    warning = f"{figures} Irrigate more, and design for that percolation."
    failed = expected < (1 - ROUNDING) * needed
    return judged("Leaching", failed, warning, figures, f"{expected / max(needed, 1e-9):.2f}", "1")


def leaching_notes(fraction: float, efficiency: float, layers: int = 1) -> list[str]:
    """The assumptions of Chapter 15 that apply. `fraction` is the leaching fraction."""
    notes = {
        "All salts are taken to stay dissolved, and the soil not to be sand. With lime in the "
        "soil, take 0.8 dS/m off the crop's ECe, or 3.3 with gypsum too, and count only the "
        "water's highly soluble salts (15.3.5).": True,
        f"Leaching takes {fraction:.0%} of the irrigation water. Check that the soil lets so much "
        "through, or choose a more tolerant crop.": fraction > HIGH_FRACTION,
        "With four layers the requirement is too low unless it allows for water that passes "
        "through cracks. Give an efficiency: about 0.85, or 0.95 on sand.": layers == 4
        and efficiency == 1,
        "One layer already allows for an efficiency of about 0.85, so with a further one the "
        "requirement is on the high side (15.5.3).": layers == 1 and efficiency < 1,
    }
    return [text for text, applies in notes.items() if applies]


def _broken_conditions(salt: Salt, seasons: list[Season], net: Floats) -> list[Check]:
    rises = net.min() < -1e-9 or any(season.capillary_rise for season in seasons)
    seeps = any(season.seepage > 0 for season in seasons)
    conditions = {
        "Rising groundwater is taken to be as salty as what percolates, which does not hold with "
        "seepage. Give ec_groundwater.": rises and seeps and salt.ec_groundwater is None,
        "The root zone must hold as much water after a year as before. Make `stored` add up to "
        "zero.": abs(sum(salt.stored)) * _METRES[salt.unit] > ROUNDING * salt.field_capacity,
    }
    return [Check("Leaching", "warning", text) for text, applies in conditions.items() if applies]


def salt_findings(salt: Salt, seasons: list[Season]) -> Findings:
    series = salt.evaporation, salt.rain, salt.irrigation, salt.stored
    evaporation, rain, irrigation, stored = _METRES[salt.unit] * np.array(series)
    deficit, ec_water = evaporation - rain, np.broadcast_to(salt.ec_water, 12)
    net, mixed = irrigation - deficit - stored, salt.efficiency * irrigation
    mean_ec = float(np.average(ec_water, weights=irrigation + 1e-12))
    if mean_ec >= balance.CONCENTRATION * salt.ec_soil or (mixed - deficit - stored).sum() <= 0:
        message = "The water is too salty, or too little of it percolates, so salt builds up "
        return Findings.of(Check("Leaching", "warning", f"{message}without end. Irrigate more."))
    rise = -net.clip(None, 0).sum() * (salt.ec_groundwater is not None)
    needed = balance.leaching_requirement(
        deficit.sum(), mean_ec, salt.ec_soil, salt.efficiency, 1, rise, salt.ec_groundwater or 0
    )
    checks = [_check_leaching(needed, net.sum(), "the months' irrigation")]
    if seasons and all(season.days for season in seasons):
        designed = sum(
            (season.percolating - season.capillary_rise) * (season.days or 0) for season in seasons
        )
        checks.append(_check_leaching(needed, designed, "the seasons of the design"))
    checks += _broken_conditions(salt, seasons, net)
    notes = leaching_notes(needed / max(needed + deficit.sum(), needed, 1e-9), salt.efficiency)
    checks += [Check("Salt balance", "note", text) for text in notes]
    extract = balance.yearly_cycle(
        mixed * ec_water, mixed - deficit - stored, salt.field_capacity, salt.ec_groundwater
    )
    message = (
        f"The root zone's ECe moves between {extract.min():.2g} and {extract.max():.2g} dS/m, "
        f"with a mean of {extract.mean():.2g}; the crop tolerates {salt.ec_soil:g}."
    )
    checks.append(Check("Salinity", "note" if extract.max() > salt.ec_soil else "pass", message))
    rows: list[list[Cell]] = [
        [month, *values]
        for month, *values in zip(
            calendar.month_abbr[1:], 1000 * irrigation, 1000 * net, extract, strict=True
        )
    ]
    columns = ["month", "irrigation (mm)", "net percolation (mm)", "ECe at its start (dS/m)"]
    return Findings.of(
        *checks, DataTable("salinity", "The root zone's salt balance", columns, rows)
    )


def _spacing(result: ScenarioResult | None) -> float | None:
    return result.answer.adopted.spacing if result and result.answer.adopted else None


def season_scenarios(scenario: Scenario) -> dict[str, Scenario]:
    """A steady scenario for each season in which the drains have water to carry."""
    return {
        name: scenario.model_copy(
            update={"discharge": season.discharge, "water_table_depth": season.water_table_depth}
        )
        for name, season in (scenario.seasons or {}).items()
        if season.discharge > 0
    }


def by_seasons(scenario: Scenario, answer: Callable[[Scenario], ScenarioResult]) -> ScenarioResult:
    seasons = scenario.seasons or {}
    results = {name: answer(steady) for name, steady in season_scenarios(scenario).items()}
    if not results:
        nothing = Answer((Spacing(scenario.method or "hooghoudt", None, note=NO_FLOW),), NO_FLOW)
        return ScenarioResult(
            nothing, Findings.of(Check("Design", "warning", NO_FLOW)), None, None, ""
        )
    # A season that no spacing can meet counts as the narrowest.
    deciding = min(results, key=lambda name: _spacing(results[name]) or 0)
    rows: list[list[Cell]] = [
        [name, 1000 * season.discharge, season.water_table_depth, _spacing(results.get(name))]
        for name, season in seasons.items()
    ]
    columns = ["season", "discharge (mm/d)", "water-table depth (m)", "spacing (m)"]
    result, table = results[deciding], DataTable("seasons", "Each season's spacing", columns, rows)
    warnings = [
        replace(check, message=f'In the season "{name}": {check.message}')
        for name, other in results.items()
        for check in other.findings.checks
        if check.verdict == "warning" and check not in result.findings.checks
    ]
    # Another season's interval may be wider, and so give a narrower recommendation.
    recommended = [other.answer.recommended for other in results.values()]
    safe = [other.answer.safe for other in results.values() if other.answer.safe]
    answered = replace(
        result.answer,
        sentence=f'The season "{deciding}" decides. {result.answer.sentence}'.strip(),
        recommended=min(recommended, key=lambda standard: standard.spacing if standard else 0),
        safe=min(safe) if result.answer.safe else None,
        # At other values another season may decide.
        trade_offs={},
    )
    if any(other.answer.refused for other in results.values()):
        answered = answered.refusing()
    return replace(result, answer=answered, findings=Findings.of(table, result.findings, *warnings))
