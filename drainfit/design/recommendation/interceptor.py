"""The answer to a scenario with one drain across a slope."""

from dataclasses import replace

from drainfit.design.methods.equations import mean_k_below
from drainfit.design.methods.implications import profile_table
from drainfit.design.methods.interceptor import intercepted
from drainfit.design.methods.problem import Problem
from drainfit.design.result import Answer, Spacing
from drainfit.findings import Findings


def answer_interceptor(problem: Problem, calibrated: bool) -> Answer:
    if calibrated:
        k = mean_k_below(problem) or problem.layers[0].kh
        problem = replace(problem, layers=(problem.layers[-1]._replace(kh=k, kv=k),))
    found, profile = intercepted(problem)
    sentence = (
        f"The drain intercepts {found['intercepted']:.3g} m³/d for each metre of its length, "
        f"{found['intercepted'] / found['inflow']:.0%} of the inflow. "
        f"Without it the water table lies {found['undisturbed_depth']:.2f} m deep."
    )
    row = Spacing("interceptor", None, note=f"One drain has no spacing. {sentence}")
    return Answer((row,), sentence, Findings.of(profile_table(*profile)))
