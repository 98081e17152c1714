"""The overview of all plots, and a site's answers in it and as a separate page."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from drainfit.area.changes import Snapshot
from drainfit.area.groups import GroupMean
from drainfit.area.ranking import Doubt, ranked_doubts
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

COLUMNS = (
    "k_effective",
    "conductance",
    "reaction_factor",
    "drainable_porosity",
    "entrance_resistance",
)


@dataclass(frozen=True)
class ShownSite:
    """With its figures by scenario, and the folder of its files if it has one."""

    summary: SiteSummary
    pictures: Mapping[str, Sequence[Picture]]
    folder: str = ""

    @property
    def plots(self) -> int:
        return max((design.pooled for design in self.summary.designs.values()), default=0)


def _checks(sites: Iterable[ShownSite], plots: Iterable[Summary]) -> Iterator[tuple[str, Check]]:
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


def doubts_of(sites: Iterable[ShownSite], plots: Iterable[Summary]) -> dict[str, list[Doubt]]:
    return ranked_doubts(_checks(sites, plots))


def site_page(
    site: ShownSite, plots: list[Summary], confidence: float, units: Units, pooling: Pooling
) -> str:
    doubts = doubts_of([site], plots)
    return render(
        "site.html",
        units,
        sites=[site],
        doubts=doubts,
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
    # Drawing the page fills it.
    cite: Citations = field(default_factory=Citations)


def overview_page(data: OverviewData) -> tuple[str, dict[str, bytes]]:
    """The page, and its figures by file name."""
    units = Units(data.study.units)
    pictures = overview_figures(data.study, data.summaries, units)
    page = render(
        "overview.html",
        units,
        **vars(data) | {"sites": sorted(data.sites, key=lambda site: -site.plots)},
        doubts=doubts_of(data.sites, data.summaries),
        title=data.study.title,
        confidence=data.study.confidence,
        pictures=pictures,
        pooling=Pooling(data.study.between_plots, data.study.seed, data.study.design),
        counts=Counter(summary.status for summary in data.summaries),
        columns=[name for name in COLUMNS if any(own.adopted(name) for own in data.summaries)],
    )
    return page, as_files(pictures)
