"""What a method shows beside a spacing: the figures of each well, or an interceptor's answer."""

from dataclasses import replace

import numpy as np

from drainfit.design.methods import METHODS
from drainfit.design.problem import Problem
from drainfit.design.result import Answer, Spacing
from drainfit.findings import Cell, DataTable, Findings


def well_tables(method: str, problem: Problem) -> Findings:
    rows: list[list[Cell]] = [
        [name.replace("_", " "), value, "m³/d" if name == "well_discharge" else "m"]
        for name, value in METHODS[method].details(problem).items()
    ]
    details = DataTable("details", "For each well", ["quantity", "value", "unit"], rows)
    return Findings.of(details, _profile_table(method, problem))


def answer_interceptor(problem: Problem, calibrated: bool) -> Answer:
    if calibrated:
        k = problem.mean_k_below or problem.layers[0].kh
        problem = replace(problem, layers=(problem.layers[-1]._replace(kh=k, kv=k),))
    details = METHODS["interceptor"].details(problem)
    sentence = (
        f"The drain intercepts {details['intercepted']:.3g} m³/d for each metre of its length, "
        f"{details['intercepted'] / details['inflow']:.0%} of the inflow. "
        f"Without it the water table lies {details['undisturbed_depth']:.2f} m deep."
    )
    row = Spacing("interceptor", None, note=f"One drain has no spacing. {sentence}")
    return Answer((row,), sentence, Findings.of(_profile_table("interceptor", problem)))


def _profile_table(method: str, problem: Problem) -> DataTable | None:
    if (water_table := METHODS[method].water_table(problem)) is None:
        return None
    columns = ["distance (m)", "height above the water level in the drain (m)"]
    return DataTable("profile", "The water table", columns, np.column_stack(water_table).tolist())
