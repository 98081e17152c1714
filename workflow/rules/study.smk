rule gather:
    """Gather all plots into the tables and the overview, out of sight."""
    input:
        expand(rules.plot_report.output, plot=list(plan.folders)),
        job=".snakemake/drainfit/jobs/gather.json",
    output:
        "results/.work/gathered",
    log:
        "results/logs/gather.log",
    params:
        python=python,
    conda:
        "../envs/drainfit.yaml"
    shell:
        "{params.python:q} -m drainfit.steps {input.job:q} > {log:q} 2>&1"


rule overview:
    """Replace the last tables and overview by the new ones."""
    localrule: True
    input:
        rules.gather.output,
        # So that a failed `gather` is redone, although these outputs are still there.
        job=rules.gather.input.job,
    output:
        page=report("results/report.html", category="Overview"),
        status=report("results/status.csv", category="Tables"),
        parameters=report("results/parameters.csv", category="Tables"),
        design=report("results/design.csv", category="Tables"),
        more=expand("results/{table}.csv", table=["checks", "periods", "groups", "area"]),
        workbook="results/tables.xlsx",
        provenance="results/provenance.json",
    log:
        "results/logs/overview.log",
    params:
        python=python,
    conda:
        "../envs/drainfit.yaml"
    shell:
        "{params.python:q} -m drainfit.steps.publish {output:q} > {log:q} 2>&1"


rule verdict:
    """End with a failure if any plot has an error, once everything else is written."""
    localrule: True
    input:
        rules.overview.output.status,
    output:
        "results/logs/no_errors",
    log:
        "results/logs/verdict.log",
    params:
        python=python,
    conda:
        "../envs/drainfit.yaml"
    shell:
        "{params.python:q} -m drainfit.steps.verdict {input:q} {output:q} {log:q}"
