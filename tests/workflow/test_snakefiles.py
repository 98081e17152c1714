"""drainfit's rules in a user's own Snakefile."""

import json
import os
import subprocess
import sys
import sysconfig
from types import SimpleNamespace

import pytest

import drainfit
from drainfit.steps.snakemake_run import LAUNCHER, lift_rate_limit
from tests.support import write
from tests.workflow.analysis import CONFIG, UPDATE, new_analysis

RULES = repr(drainfit.workflow_file().as_posix())
INCLUDE = f"include: {RULES}\n"
CONFIGFILE = 'configfile: "mine.yaml"\n'
# As snakedeploy writes it.
MODULE = (
    f"module drainfit:\n    snakefile: {RULES}\n    config: config\n\nuse rule * from drainfit\n"
)


@pytest.fixture
def analysis(tmp_path):
    """Plots A and B are in the usual config, A alone in mine.yaml and B alone in other.yaml."""
    analysis = new_analysis(tmp_path)
    for plot, name in (("A", "mine.yaml"), ("B", "other.yaml")):
        analysis.configure(CONFIG | {"plots": {plot: CONFIG["plots"][plot]}}, name)
    return analysis


@pytest.mark.parametrize(
    ("snakefile", "options", "plots"),
    [
        (CONFIGFILE + INCLUDE, [], ["A"]),
        (INCLUDE + CONFIGFILE, [], ["A"]),
        (CONFIGFILE + INCLUDE, ["--replace-workflow-config", "--configfile", "other.yaml"], ["B"]),
        (CONFIGFILE + MODULE, ["--configfile", "other.yaml"], ["B"]),
    ],
    ids=["above", "below", "replaced", "overruled in a module"],
)
def test_which_config_counts(analysis, snakefile, options, plots):
    write(analysis.folder, "Snakefile", snakefile)
    status, output = analysis.run("snakemake", "results/report.html", "--dry-run", *options)
    assert status == 0, output
    plan = json.loads((analysis.folder / ".snakemake/drainfit/config.json").read_bytes())
    assert list(plan["plots"]) == plots


@pytest.mark.xdist_group("two plots")
def test_a_module_runs_and_the_commands_take_its_config(analysis, clean):
    # The hook also shows that a user's own `onstart` does not bring the rate limit back.
    hook = 'onstart:\n    print("limiter:", workflow.scheduler.job_rate_limiter)\n'
    write(analysis.folder, "Snakefile", CONFIGFILE + MODULE + hook)
    status, output = analysis.run("snakemake")
    assert (status, list(analysis.table("status")["plot"])) == (0, ["A"])
    assert "limiter: None" in output
    # A plot's rows do not depend on the other plots.
    for name in ("parameters.csv", "design.csv"):
        rows = [row for row in clean.tables()[name].splitlines() if row.startswith(b"A,")]
        assert analysis.tables()[name].splitlines()[1:] == rows
    ages = analysis.ages()
    assert analysis.run(*UPDATE) == (0, "")
    assert (analysis.redone(ages), list(analysis.table("status")["plot"])) == (set(), ["A"])
    assert "1 plot checked" in analysis.run("drainfit", "check")[1]


def test_a_users_rule_fails_aloud_and_without_our_summary(analysis):
    write(analysis.folder, "Snakefile", INCLUDE + 'rule install:\n    shell: "exit 3"\n')
    status, output = analysis.run("snakemake", "install")
    assert (status, "Error in rule install" in output, "tables" in output) == (1, True, False)


def test_snakemake_still_limits_the_rate_of_local_jobs(analysis):
    """If this fails, `lift_rate_limit` is no longer needed, or no longer works."""
    hook = 'onstart:\n    print("limiter:", type(workflow.scheduler.job_rate_limiter).__name__)\n'
    write(analysis.folder, "Snakefile", f'{hook}rule a:\n    output: touch("a")\n')
    assert "limiter: JobRateLimiter" in analysis.run("snakemake")[1]


def test_lifting_the_rate_limit_spares_clusters_and_survives_other_names():
    cluster = SimpleNamespace(max_jobs_per_timespan="100/1s")
    renamed = SimpleNamespace(rate="100/1s")
    lift_rate_limit(SimpleNamespace(local_exec=False, scheduling_settings=cluster))
    lift_rate_limit(SimpleNamespace(local_exec=True, scheduling_settings=renamed))
    lift_rate_limit(SimpleNamespace())
    assert (cluster.max_jobs_per_timespan, vars(renamed)) == ("100/1s", {"rate": "100/1s"})


def test_a_job_runs_where_only_the_libraries_are_installed(tmp_path):
    """As in a rule's conda environment."""
    write(tmp_path, "results/status.csv", "plot,status,message\nA,error,no file\n")
    write(tmp_path, ".snakemake/drainfit/config.json", '{"study": {}}')
    # Without `site`, Python reads no .pth file, and so knows no editable drainfit.
    libraries = os.environ | {"PYTHONPATH": sysconfig.get_path("purelib")}
    command = [sys.executable, "-S", "-P", LAUNCHER, "study", "verdict"]
    done = subprocess.run(command, cwd=tmp_path, env=libraries, capture_output=True, text=True)
    assert (done.returncode, done.stdout.strip()) == (1, "no file")
