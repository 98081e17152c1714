import sys

from drainfit import DrainfitError
from drainfit.config.loading import load_study
from drainfit.steps.jobs import Plan
from drainfit.steps.run_lock import hold_until_exit

if workflow.is_main_process:
    hold_until_exit()

# There is no `configfile:` directive, since --configfile would merge with it and not replace it.
try:
    plan = Plan(load_study(workflow.overwrite_configfiles, dict(workflow.config_settings.config)))
except DrainfitError as error:
    raise WorkflowError(f"The config cannot be used.\n{error}") from None

# On a cluster every job reads this file again, and must leave the job files as they were planned.
if workflow.is_main_process:
    plan.write()


wildcard_constraints:
    plot="[^/]+",


def python(wildcards):
    """The interpreter that has drainfit: this one, or that of the rule's conda environment."""
    uses_conda = any("conda" in str(m).lower() for m in workflow.deployment_settings.deployment_method)
    return "python" if uses_conda else sys.executable


onstart:
    # The limit on submissions protects a cluster, and no option lifts it. With it, each finished job
    # leaves a timer that wakes the scheduler every second, so large studies slow down quadratically.
    if workflow.local_exec:
        workflow.scheduler.job_rate_limiter = None
