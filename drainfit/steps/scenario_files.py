"""Read the files that a scenario names."""

from drainfit.arrays import Floats
from drainfit.errors import DrainfitError
from drainfit.records.extraction import Reader
from drainfit.records.plot_records import read_weather
from drainfit.records.series import Series
from drainfit.records.yield_sheet import read_yields
from drainfit.settings.criteria import FromYields
from drainfit.settings.plot import Plot
from drainfit.settings.scenario import Scenario


def read_scenario(
    name: str, scenario: Scenario, plot: Plot, reader: Reader
) -> tuple[dict[str, Series] | None, tuple[Floats, Floats] | None]:
    """Its own weather, and its depths and yields; None for what it does not have."""
    depth = scenario.water_table_depth
    try:
        return (
            read_weather(scenario.weather, plot, reader) if scenario.weather else None,
            read_yields(reader, depth) if isinstance(depth, FromYields) else None,
        )
    except DrainfitError as error:
        raise DrainfitError(f"scenario {name}, {error}") from None
