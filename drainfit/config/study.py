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
    """The whole config, after `defaults` are merged into the plots."""

    version: Literal["1", 1] = 1
    """Version of the config format."""
    title: str = "Drainage study"
    """Title of the overview page."""
    units: Literal["metric", "us"] = "metric"
    """Units of the pages and figures: `us` shows feet, inches and acres. Tables stay in metres and
    days."""
    confidence: Annotated[float, Field(ge=0.5, le=0.995)] = 0.9
    """Probability that every interval is to cover."""
    seed: Annotated[int, Field(ge=0)] = 0
    """Seed of all random draws."""
    between_plots: BetweenPlots = BETWEEN_PLOTS
    """The [prior](sites.md#the-prior-for-the-spread) for how much the plots of one site differ: the
    factor of one standard deviation in flow at equal head."""
    silent_after: Days = 7.0
    """Time by which a series may end before its site's last reading without its logger counting as
    silent [d]."""
    defaults: Annotated[dict[str, Any], Field(exclude=True)] = {}
    """Keys of a plot that are merged into every plot. `{plot}` stands for the plot's name."""
    plots: Annotated[dict[str, Plot], Field(min_length=1)]
    """The plots by name, or the path of a sheet with one row for each plot."""
    design: dict[str, Scenario] = {}
    """The design scenarios by name."""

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
        """Return the scenarios that are for at least one of the site's plots with records."""
        plots = set(self.sites[site])
        return {name: s for name, s in self.design.items() if s.plots is None or plots & {*s.plots}}
