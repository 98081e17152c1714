# A job file holds the digests of the plot's data files, which are therefore not inputs themselves:
# a missing file is then an error of one plot, and a touched file redoes nothing.
# Tables and figures beside the report are not outputs either, since Snakemake deletes a job's
# outputs before it starts, and they must outlive a run that fails.


rule read:
    """Read and screen the records of one plot."""
    input:
        job=PLOT_JOBS + "/read.json",
    output:
        WORK + "/read.json",
        WORK + "/series.npz",
    log:
        PLOT + "/logs/read.log",
    params:
        python=python,
    conda:
        "../envs/drainfit.yaml"
    shell:
        "{params.python:q} -m drainfit.steps {input.job:q} > {log:q} 2>&1"


rule calibrate:
    """Fit conductivity, reaction factor, porosity and the transient model."""
    input:
        rules.read.output,
        job=PLOT_JOBS + "/calibrate.json",
    output:
        WORK + "/calibration.json",
        WORK + "/readings.npz",
        WORK + "/simulated.npz",
    log:
        PLOT + "/logs/calibrate.log",
    params:
        python=python,
    conda:
        "../envs/drainfit.yaml"
    shell:
        "{params.python:q} -m drainfit.steps {input.job:q} > {log:q} 2>&1"


rule design:
    """Answer every design scenario."""
    input:
        rules.read.output,
        rules.calibrate.output,
        job=PLOT_JOBS + "/design.json",
    output:
        WORK + "/design.json",
    log:
        PLOT + "/logs/design.log",
    params:
        python=python,
    conda:
        "../envs/drainfit.yaml"
    shell:
        "{params.python:q} -m drainfit.steps {input.job:q} > {log:q} 2>&1"


rule plot_report:
    """Write the plot's report and figures."""
    input:
        rules.read.output,
        rules.calibrate.output,
        rules.design.output,
        job=PLOT_JOBS + "/report.json",
    output:
        page=report(PLOT + "/report.html", category="Plots", labels={"plot": "{plot}"}),
        summary=WORK + "/summary.json",
    log:
        PLOT + "/logs/report.log",
    params:
        python=python,
    conda:
        "../envs/drainfit.yaml"
    shell:
        "{params.python:q} -m drainfit.steps {input.job:q} > {log:q} 2>&1"
