"""The overview of a study, and the page of a single site, which shares its templates."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from drainfit.area.changes import Snapshot
from drainfit.area.groups import GroupMean
from drainfit.area.ranking import warnings_by_harm
from drainfit.area.summary import Summary
from drainfit.area.treatments import Effect
from drainfit.config.study import Study
from drainfit.findings import Check
from drainfit.report.overview_figures import overview_figures
from drainfit.report.pages import Pooling, as_files, render
from drainfit.report.references import Citations
from drainfit.report.shown_units import Units
from drainfit.report.style import Picture
from drainfit.site.result import SiteSummary

# The parameters in the overview's table of plots.
COLUMNS = (
    "k_effective",
    "conductance",
    "reaction_factor",
    "drainable_porosity",
    "entrance_resistance",
)


@dataclass(frozen=True)
class ShownSite:
    """A site's summary, with its figures by scenario and the folder of its files, if any."""

    summary: SiteSummary
    pictures: Mapping[str, Sequence[Picture]]
    folder: str = ""

    @property
    def plots(self) -> int:
        return max((design.pooled for design in self.summary.designs.values()), default=0)


def _checks(sites: Iterable[ShownSite], plots: Iterable[Summary]) -> Iterator[tuple[str, Check]]:
    """Yield each check with the name of the plot or site that it concerns."""
    for plot in plots:
        if plot.status == "insufficient":
            yield plot.plot, Check("Too little data", "warning", plot.message)
        else:
            yield from ((plot.plot, check) for check in plot.checks)
    for site in sites:
        for scenario, design in site.summary.designs.items():
            # A site's card names the plots that were left out.
            shown = (check for check in design.checks if check.name != "Plots left out")
            label = f"site {site.summary.site}" if site.summary.site else "the site"
            yield from ((label, check.in_scenario(scenario)) for check in shown)


def site_page(
    site: ShownSite, plots: list[Summary], confidence: float, units: Units, pooling: Pooling
) -> str:
    return render(
        "site.html",
        units,
        sites=[site],
        warnings=warnings_by_harm(_checks([site], plots)),
        confidence=confidence,
        folders={},
        pooling=pooling,
        cite=Citations(),
    )


@dataclass(frozen=True)
class OverviewData:
    study: Study
    folders: dict[str, str]
    summaries: list[Summary]
    means: list[GroupMean]
    sites: list[ShownSite]
    snapshot: Snapshot
    runs: int
    silent: dict[tuple[str, str], str]
    effects: Sequence[Effect] = ()
    # Rendering the page adds the works that it cites.
    cite: Citations = field(default_factory=Citations)


def overview_page(data: OverviewData) -> tuple[str, dict[str, bytes]]:
    """Return the page, and its figures by file name."""
    units = Units(data.study.units)
    pictures = overview_figures(data.study, data.summaries, units)
    page = render(
        "overview.html",
        units,
        **vars(data) | {"sites": sorted(data.sites, key=lambda site: -site.plots)},
        warnings=warnings_by_harm(_checks(data.sites, data.summaries)),
        title=data.study.title,
        confidence=data.study.confidence,
        pictures=pictures,
        pooling=Pooling(data.study.between_plots, data.study.seed, data.study.design),
        counts=Counter(summary.status for summary in data.summaries),
        columns=[name for name in COLUMNS if any(plot.adopted(name) for plot in data.summaries)],
    )
    return page, as_files(pictures)
