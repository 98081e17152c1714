"""The manual's notebooks run, give the right answers, and show the output of this code."""

import re

import nbformat
import pytest
from nbclient import NotebookClient

from tests.support import ROOT

FOLDER = ROOT / "docs/notebooks"
NUMBER = r"-?\d+(?:\.\d+)?"
# Each is run as a last cell. The values are the true soils' and the handbook's.
ANSWERS = {
    "site-design": """
adopted = table.query("adopted").spacing.to_numpy()
assert abs(adopted / truth.spacing - 1).max() < 0.02
field = design.loc["new_field"]
assert field.lower < field.recommended < truth.spacing.min() < truth.spacing.max() < field.upper
""",
    "handbook-examples": """
assert abs(procedures(deep).estimate["procedure_1", "k_below"] - 0.30) < 0.006
assert abs(procedures(clay).estimate["procedure_2", "k_above"] - 0.20) < 0.005
assert abs(procedures(medium).estimate["procedure_2", "k_above"] - 4.3) < 0.05
""",
}


def shown(notebook):
    """The words and the numbers of all output but the figures."""
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    values = [output.data for output in outputs if "data" in output]
    text = " ".join(data["text/plain"] for data in values if "image/png" not in data)
    return re.sub(NUMBER, " ", text).split(), [float(x) for x in re.findall(NUMBER, text)]


@pytest.mark.parametrize("name", sorted(path.stem for path in FOLDER.glob("*.ipynb")))
def test_a_notebook_runs_and_its_stored_output_is_current(name):
    notebook = nbformat.read(FOLDER / f"{name}.ipynb", as_version=4)
    stored_words, stored_numbers = shown(notebook)
    notebook.cells.append(nbformat.v4.new_code_cell(ANSWERS[name]))
    NotebookClient(notebook, resources={"metadata": {"path": FOLDER}}).execute()
    words, numbers = shown(notebook)
    assert words == stored_words
    # The last digit may differ between machines.
    assert numbers == pytest.approx(stored_numbers, rel=0.03)
