"""What a reviewer needs to repeat a run."""

import platform
from importlib.metadata import version

import drainfit
from drainfit.results.layout import RESULTS
from drainfit.results.writing import write_json
from drainfit.settings.study import Study

PACKAGES = (
    *("numpy", "scipy", "pandas", "statsmodels", "matplotlib", "snakemake", "numba"),
    *("scikit-fem", "pyarrow", "python-calamine", "pydantic"),
)


def write_provenance(study: Study, code_digest: str, input_digests: dict[str, str]) -> None:
    packages = {name: version(name) for name in PACKAGES}
    provenance = {
        "drainfit": {"version": drainfit.__version__, "code": code_digest},
        "packages": {"python": platform.python_version(), **packages},
        "seed": study.seed,
        "sha256": input_digests,
        "config": study.model_dump(mode="json", by_alias=True, exclude_none=True),
    }
    write_json(RESULTS / "provenance.json", provenance, indent=1)
