import numpy as np
import pytest

from drainfit.simulation.boussinesq import Field
from drainfit.simulation.plots import SimulatedPlot, simulate_weather


@pytest.fixture(scope="session")
def plots():
    """Three simulated plots under one weather, as flow [mm/d], depth [cm] and rain [mm]."""
    generator = np.random.default_rng(5)
    weather = simulate_weather(generator, 150, 1.3, start="2021-11-01")
    tables = {}
    for name, kd in (("A", 0.3), ("B", 0.6), ("C", 1.2)):
        table = SimulatedPlot(Field(20, 1.2, 0.4, kd, 0.05)).records(weather, generator)
        table = table[["discharge", "water_table_depth", "rain"]] * [1000, 100, 1000]
        tables[name] = table.set_axis(["flow", "depth", "rain"], axis=1).ffill().bfill().round(3)
    return tables


@pytest.fixture
def data(tmp_path):
    (tmp_path / "data").mkdir()
    return tmp_path / "data"


@pytest.fixture
def init(data, drainfit_cli, monkeypatch):
    """Drafts from the folder `data`, enters the analysis folder, and gives what was printed."""

    def run(*options, source=data):
        status, output, errors = drainfit_cli(
            "init", data.parent / "run", "--from", source, *options
        )
        assert status == 0, output + errors
        monkeypatch.chdir(data.parent / "run")
        return output

    return run
