"""One plot through all stages: what its page, its tables and a notebook show."""

from dataclasses import dataclass, field, replace
from pathlib import Path

from drainfit.calibration.result import Calibration
from drainfit.config.plot import Plot
from drainfit.config.scenario import Scenario
from drainfit.config.study import BETWEEN_PLOTS
from drainfit.design.answer import answer_scenario
from drainfit.design.result import ScenarioResult
from drainfit.records.result import Records, ScenarioRecords
from drainfit.site.design import design_site
from drainfit.site.fields import design_field
from drainfit.site.members import Member, Site, for_pooling
from drainfit.site.result import SiteDesign


@dataclass(frozen=True)
class Analysis:
    """A plot's settings and records, its calibration, and its designs by scenario name."""

    name: str
    plot: Plot
    confidence: float
    seed: int
    records: Records
    calibration: Calibration
    scenarios: dict[str, ScenarioResult] = field(default_factory=dict)
    # The settings of the scenarios whose results are in `scenarios`.
    asked: dict[str, Scenario] = field(default_factory=dict)
    between_plots: float = BETWEEN_PLOTS
    # The measured plots that a field with auger holes alone is designed from.
    site: Site | None = None

    @property
    def midway(self) -> Records:
        """The records as they were calibrated: with several wells, the level is their mean."""
        return self.calibration.wells.applied_to(self.records)

    def with_scenarios(
        self, scenarios: dict[str, Scenario], workbook_cache: Path | None = None
    ) -> "Analysis":
        """Solve these scenarios, each on the files that it names or on the plot's records."""
        results = {}
        for name, scenario in scenarios.items():
            if self.plot.is_field:
                site = self.site or self._site_of({})
                results[name] = design_field(site, self.plot, self.calibration, scenario)
                continue
            records = ScenarioRecords(self.records.series)
            if scenario.files:
                # Imported here because most scenarios name no file, and the readers load slowly.
                from drainfit.records.read import read_scenario

                records = read_scenario(name, scenario, self.plot, self.records, workbook_cache)
            results[name] = answer_scenario(
                scenario, records, self.plot, self.calibration, self.confidence, self.seed
            )
        return replace(self, scenarios=results, asked=scenarios)

    def result_for(self, scenario: Scenario) -> ScenarioResult:
        """Solve a scenario, or reuse the result of one that differs only in its `probability`."""
        for name, asked in self.asked.items():
            if asked.model_copy(update={"probability": scenario.probability}) == scenario:
                return self.scenarios[name]
        return self.with_scenarios({"design": scenario}).scenarios["design"]

    def as_member(self) -> Member | str:
        """Return the plot as a member of a site, or the reason why it cannot be pooled."""
        if self.calibration.soil.curve is None:
            return "has too little data" if self.plot.series else "has no records"
        return Member(self.name, self.plot, for_pooling(self.calibration), self.result_for)

    def _site_of(self, plots: dict[str, Member | str]) -> Site:
        return Site.of("", plots, self.between_plots, self.confidence, self.seed)

    def new_fields(self) -> dict[str, SiteDesign]:
        """Design each scenario for a new field from this plot alone, safe at `confidence`."""
        if self.plot.series is None:
            return {}
        site = self._site_of({self.name: self.as_member()})
        return {
            name: design_site(site, self.asked[name].model_copy(update={"probability": None}))[0]
            for name, result in self.scenarios.items()
            if result.answer.choices and not result.answer.refused
        }
