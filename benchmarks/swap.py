"""The example's drainage files, run in SWAP itself: python -m benchmarks.swap FOLDER PROGRAM

FOLDER holds SWAP's own example, Hupsel Brook, and PROGRAM is SWAP 4.2.0. Water is fed through the
bottom of the profile at a rate that rises for three years, so that the water table passes slowly
through all heads, and each day's drainage is set beside drainfit's curve at that day's level.
"""

import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

import drainfit
from benchmarks import folders, markdown
from benchmarks.speed.timing import python
from drainfit.report.exports import exports

# SWAP's exit status after a run without error.
SUCCESS = 100
# On a day in which the water table moves more [m], no one head goes with the day's drainage.
STEADY = 0.01


def with_settings(text, **values):
    for key, value in values.items():
        text, count = re.subn(rf"(?m)^(\s*{key}\s*=\s*)\S+", rf"\g<1>{value}", text)
        assert count == 1, key
    return text


def run_swap(example, program, drainage, edit):
    """Each day's mean groundwater depth and its change [m], and its drainage [m/d]."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(shutil.copytree(example, Path(scratch, "run"), copy_function=shutil.copyfile))
        folder.chmod(0o755)
        shutil.copyfile(drainage, folder / "swap.dra")
        main = folder / "swap.swp"
        main.write_text(edit(with_settings(main.read_text("latin-1"), SWMONTH=0)), "latin-1")
        done = subprocess.run([program], cwd=folder, input=b"\n", capture_output=True, check=False)
        if done.returncode != SUCCESS:
            raise RuntimeError(f"SWAP stopped on {drainage}:\n{done.stdout.decode()[-1500:]}")
        days = pd.read_csv(folder / "result_output.csv", comment="*")
    depth = -days.GWL / 100
    columns = {
        "depth": depth.rolling(2).mean(),
        "change": depth.diff(),
        "flow": days.DRAINAGE / 100,
    }
    return pd.DataFrame(columns).dropna()


def fed_from_below(most):
    """Bare soil in Hupsel's weather, with up to `most` m/d more from below."""

    def edit(text):
        rates = f" 2002-01-01 -0.1\n 2003-01-01 {10 * most:.4f}\n 2004-12-31 {100 * most:.4f}\n"
        text = re.sub(r"(DATE2 +QBOT2.*\n)(?: *\d{4}-.*\n)+", rf"\g<1>{rates}", text)
        return with_settings(text, SWBOTB=2, SW2=2, SWCROP=0, SWSOLU=0, SWHEA=0)

    return edit


def compared(relation, days):
    heads, (low, high) = relation.depth - days.depth, relation.observed
    days = days[heads.between(max(low, high / 10), high) & (days.change.abs() < STEADY)]
    heads = (relation.depth - days.depth).to_numpy()
    ratios = days.flow / relation.discharge(heads)
    return {
        "Heads observed (m)": f"{low:.2f} to {high:.2f}",
        "Heads in SWAP (m)": f"{heads.min():.2f} to {heads.max():.2f}",
        "Days": len(days),
        "Median difference": f"{np.median(ratios) - 1:.1%}",
        "Largest difference": f"{np.abs(ratios - 1).max():.1%}",
    }


def main(example, program):
    with tempfile.TemporaryDirectory() as scratch:
        folder, rows = folders.create(Path(scratch, "example")), {}
        python("-m", "snakemake", folder=folder)
        run = drainfit.open_results(folder)
        for file in sorted(folder.glob("results/plots/*/swap.dra")):
            exported = exports(run[file.parent.name]._analysis)
            relation = exported.relation
            most = 1.1 * relation.discharge(np.array(relation.observed[1:]))[0]
            # First with nothing changed but the drainage file.
            days = [run_swap(example, program, file, edit) for edit in (str, fed_from_below(most))]
            rows[file.parent.name] = compared(relation, pd.concat(days)) | {
                "In DRAINMOD's equation": f"{exported.drainmod.difference:.1%}"
            }
    print(markdown(pd.DataFrame(rows).T.rename_axis("Plot")))


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]).absolute())
