"""The names that a config may use. The command line lists them without loading the settings."""

from typing import Literal

LEVELS = ("head", "water_table_depth", "water_level")
WEATHER = ("rain", "irrigation", "evaporation")
# What evaporation and snow are worked out from, with the units that they are read into.
CLIMATE = {
    **dict.fromkeys(("temperature", "temperature_min", "temperature_max"), "°C"),
    "radiation": "MJ/m2/d",
    "wind": "m/s",
    "humidity": "%",
}
# These are listed only when something happens, so they have no gaps and never go silent.
OCCASIONAL = ("irrigation", "outlet_depth")

WELLS = ("wells", "welldrain")
MethodName = Literal[
    "hooghoudt",
    "ernst",
    "darcy",
    "energy",
    "section",
    "glover_dumm",
    "weather",
    "wells",
    "welldrain",
    "interceptor",
]
PumpingMethod = Literal["theis", "jacob", "hantush", "recovery", "thiem", "de_glee"]
Distribution = Literal["gumbel", "lognormal", "normal", "exponential"]


def unit_of_series(name: str) -> str:
    return CLIMATE.get(name, "m/d" if name == "discharge" else "m")


def upward(series: str) -> int:
    """Return the sign that makes a series grow as the water rises."""
    return -1 if series == "water_table_depth" else 1
