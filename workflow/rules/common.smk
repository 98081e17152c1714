import time
from pathlib import Path

from drainfit.results.layout import COMPARISONS, PLAN
from drainfit.steps.job import outcome_file
from drainfit.steps.snakemake_run import Run

# There is no `configfile:` here, since --configfile would merge with it and not replace it.
drainfit_run = Run(workflow, lambda: config)


wildcard_constraints:
    plot="[^/]+",


def folder_of(wildcards):
    return wildcards.get("plot") or wildcards.get("site") or "study"


def job_params(rule, *names):
    """Return a rule's `params`: its `command`, and these settings, which are all that it gets.

    The job is redone when one of them changes. `code` is a digest of drainfit itself, and
    `record_files` and `scenario_files` are digests of the data.
    """
    names = [*names, "code"]

    def setting(name):
        return lambda wildcards: drainfit_run.setting(rule, folder_of(wildcards), name)

    # Since it takes `output`, Snakemake redoes nothing when only Python's path changes.
    def command(wildcards, output):
        return [*drainfit_run.launcher, folder_of(wildcards), "+".join([rule, *names]), *output]

    return {name: setting(name) for name in names} | {"command": command}


def data_files(rule, digests):
    """List a plot's data files that exist, so that a missing one fails only that plot."""

    def files(wildcards):
        names = drainfit_run.setting(rule, wildcards.plot, digests)
        # Snakemake takes braces for wildcards, and fails a job with an input from the future.
        plain = (name for name in names if "{" not in name and Path(name).is_file())
        return ancient([name for name in plain if Path(name).stat().st_mtime < time.time()])

    return files


def resolved_config(rule):
    """The resolved config is written in every run, so it counts as new only to force a job."""

    def file(wildcards):
        must_redo = drainfit_run.plan and drainfit_run.must_redo(rule, folder_of(wildcards))
        return PLAN.as_posix() if must_redo else ancient(PLAN.as_posix())

    return file


def job_outcome(rule, folder="study"):
    return outcome_file(rule, folder).as_posix()


def of_all_plots(files):
    return lambda wildcards: expand(files, plot=list(drainfit_run.plan["plots"]))


def of_all_sites(files):
    return lambda wildcards: expand(files, site=list(drainfit_run.plan["sites"]))


def of_site_plots(files):
    return lambda wildcards: expand(
        files, plot=list(drainfit_run.setting("pool_site", wildcards.site, "site_plots"))
    )


def site_of_field(wildcards):
    """A field with auger holes alone is designed from its site."""
    sites = drainfit_run.setting("design", wildcards.plot, "sites")
    return expand("results/sites/{site}/.work/summary.json", site=sites)
