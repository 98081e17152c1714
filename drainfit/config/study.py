"""The whole config."""

from typing import Annotated, Any, Literal

from pydantic import Field

from drainfit.config.base import Days, Settings
from drainfit.config.plot import Plot
from drainfit.config.scenario import Scenario

# The prior for how much plots differ. docs/sites.md gives its source.
BETWEEN_PLOTS = 1.35
BetweenPlots = Annotated[float, Field(ge=1, le=10)]


class Study(Settings):
    """After `defaults` are merged into the plots."""

    version: Literal["1", 1] = 1
    """Of the config format."""
    title: str = "Drainage study"
    units: Literal["metric", "us"] = "metric"
    """Of the pages and figures. Tables stay in metres and days."""
    confidence: Annotated[float, Field(ge=0.5, le=0.995)] = 0.9
    seed: Annotated[int, Field(ge=0)] = 0
    between_plots: BetweenPlots = BETWEEN_PLOTS
    """The prior for how much plots of one site differ: the factor of one standard deviation in
    flow at equal head."""
    silent_after: Days = 7.0
    """Days that a plot's last reading may lag its site's before its logger counts as silent."""
    defaults: Annotated[dict[str, Any], Field(exclude=True)] = {}
    plots: Annotated[dict[str, Plot], Field(min_length=1)]
    design: dict[str, Scenario] = {}

    @property
    def sites(self) -> dict[str, list[str]]:
        """The plots with records, by site. A site without any is left out."""
        sites: dict[str, list[str]] = {}
        for name, plot in self.plots.items():
            if plot.series:
                sites.setdefault(plot.site, []).append(name)
        return sites

    def scenarios_of(self, plot: str) -> dict[str, Scenario]:
        return {name: s for name, s in self.design.items() if s.plots is None or plot in s.plots}

    def scenarios_of_site(self, site: str) -> dict[str, Scenario]:
        """Those that are for one of its plots with records, or more."""
        plots = set(self.sites[site])
        return {name: s for name, s in self.design.items() if s.plots is None or plots & {*s.plots}}
