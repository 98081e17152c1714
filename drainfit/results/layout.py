"""The paths of the results, and a safe folder name for any name that a user gives."""

import hashlib
import re
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

RESULTS = Path("results")
HISTORY = RESULTS / "history"
# This folder holds only what can be made again at any time.
SCRATCH = Path(".snakemake/drainfit")
WORKBOOKS = SCRATCH / "workbooks"
PLAN = SCRATCH / "config.json"
COMPARISONS = SCRATCH / "gather/comparisons.npz"
# Every plot has all these tables, since a rule has the same outputs for all.
COLUMNS = {
    "series.csv": "series time value unit flag start end",
    "flags.csv": "series from to flag readings",
    "corrections.csv": "series time dip logger correction",
    "readings.csv": "time discharge head entrance_head use event outlet",
    "hindcast.csv": "time head discharge predicted lower upper",
    "windows.csv": "first last block year period discharge rain",
    "falls.csv": "time block year head discharge fall mean_fall",
    "regressions.csv": "estimator quantity time group head power breakpoint x y fitted",
    "events.csv": "event start end readings head_start head_end discharge_start discharge_end "
    "drained conductance reaction_factor_head reaction_factor_discharge r_squared_head "
    "r_squared_discharge",
    "drain_levels.csv": "first last readings segmented level lower upper",
    "auger_holes.csv": "hole method k note",
    "simulated.csv": "time water_table_depth discharge water_table_depth_lower "
    "water_table_depth_upper discharge_lower discharge_upper",
}
_PLAIN = re.compile(r"\w([\w .+()-]{0,78}[\w+()-])?")
_RESERVED = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)


def safe_names(names: Iterable[str]) -> dict[str, str]:
    """Keep each name that every file system accepts; simplify any other and add a digest."""
    names = list(names)
    spellings = Counter(name.casefold() for name in names)

    def safe(name: str) -> str:
        plain = _PLAIN.fullmatch(name) and len(name.encode(errors="replace")) <= 120
        if plain and not _RESERVED.fullmatch(name) and spellings[name.casefold()] == 1:
            return name
        digest = hashlib.sha256(name.encode(errors="replace")).hexdigest()[:8]
        return f"{re.sub(r'[^A-Za-z0-9]+', '_', name).strip('_')[:40] or 'plot'}-{digest}"

    return {name: safe(name) for name in names}


def plot_folder(folder: str, results: Path = RESULTS) -> Path:
    return results / "plots" / folder


def work_folder(folder: str, results: Path = RESULTS) -> Path:
    """Return the folder of the files that one job of a plot passes to the next."""
    return plot_folder(folder, results) / ".work"


def site_folders(sites: Iterable[str]) -> dict[str, str]:
    """A folder name for each site. Plots that name none are at the site `all`."""
    sites = list(sites)
    shown = {site: site or "all" + "_" * max(map(len, sites)) * ("all" in sites) for site in sites}
    folders = safe_names(shown.values())
    return {site: folders[name] for site, name in shown.items()}


def site_folder(folder: str) -> Path:
    return RESULTS / "sites" / folder


def history_files() -> list[Path]:
    """The snapshots of earlier runs, oldest first."""
    return sorted(HISTORY.glob("[0-9]" * 6 + ".json"))
