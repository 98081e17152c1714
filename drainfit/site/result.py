"""The results of a site's design, which are stored as JSON."""

from dataclasses import dataclass, field

from drainfit.findings import Check


@dataclass(frozen=True)
class SiteRow:
    """A row of site_design.csv [m]. Without a spacing, `note` says why, or gives the answer."""

    spacing: float | None = None
    lower: float | None = None
    upper: float | None = None
    recommended: float | None = None
    note: str = ""


@dataclass(frozen=True)
class PooledPlot:
    """A plot's part in a design.

    `log_flow` and its standard error are what was pooled. `value` and its interval are the answer
    on that soil: the spacing [m], or the discharge [m/d] where the spacing is given.
    """

    plot: str
    log_flow: float
    standard_error: float
    weight: float
    outlier_chance: float
    value: float
    lower: float
    upper: float


@dataclass(frozen=True)
class Width:
    """The share of the new field's variance by source, and of its width that each remedy takes."""

    shares: dict[str, float]
    gains: dict[str, float]


@dataclass(frozen=True)
class Spread:
    """A quantity over a site. `spread` is the factor of one standard deviation between plots."""

    quantity: str
    plots: int
    geometric_mean: float
    lower: float
    upper: float
    spread: float
    exceeded_in_most: float
    unit: str
    new_field_lower: float
    new_field_upper: float


@dataclass(frozen=True)
class SiteDesign:
    """One scenario. `probability` is the chance that the recommended spacing meets it.

    `spread` is that of the plots' values, and `between_plots` that of their flow at equal head.
    """

    question: str
    site_mean: SiteRow
    new_field: SiteRow
    probability: float = 0.0
    # The answer for a new field, where that is more than a spacing.
    sentence: str = ""
    pooled: int = 0
    plots: list[PooledPlot] = field(default_factory=list)
    left_out: dict[str, str] = field(default_factory=dict)
    checks: list[Check] = field(default_factory=list)
    spread: Spread | None = None
    between_plots: float | None = None
    width: Width | None = None
    # The plot whose profile was scaled to the site's soil.
    profile_of: str = ""
    base_known: bool = True


@dataclass(frozen=True)
class SiteSummary:
    """All that the tables and the overview need of a site."""

    site: str
    designs: dict[str, SiteDesign]
    parameters: list[Spread]
