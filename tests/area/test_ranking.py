from drainfit.area.ranking import ranked_warnings, warnings_by_harm
from drainfit.findings import Check


def test_what_can_do_most_harm_comes_first_and_each_message_once():
    checks = [
        Check("Independent stretches", "warning", "few storms"),
        Check("Design head", "warning", "extrapolated"),
        Check("Design head", "warning", "extrapolated"),
        Check("Entrance resistance", "note", "not measured"),
        Check("Sign of the water table", "warning", "wrong sign"),
    ]
    ranked = ranked_warnings(checks)
    assert list(ranked.values()) == [["wrong sign"], ["extrapolated"], ["few storms"]]
    assert "wrong altogether" in next(iter(ranked))


def test_a_warning_stands_once_with_its_plots_and_scenarios():
    def head(metres, scenario):
        return Check("Design head", "warning", f"It is {metres} m.").in_scenario(scenario)

    undated = [
        Check("Reading", "warning", f"{name}: a.csv has no dates.") for name in ("head", "rain")
    ]
    checks = [("A", head(0.6, "wheat")), ("A", head(0.6, "maize")), ("B", head(0.75, "wheat"))]
    checks += [(plot, check) for plot in "BC" for check in undated]
    merged = [warning for group in warnings_by_harm(checks).values() for warning in group]
    assert [(warning.plots, warning.same_numbers, warning.message) for warning in merged] == [
        (["B", "C"], True, "head, rain: a.csv has no dates."),
        (["A", "B"], False, "Scenarios wheat, maize: It is 0.6 m."),
    ]
    assert list(ranked_warnings([head(0.6, "wheat"), head(0.7, "maize")]).values()) == [
        ["Scenario wheat, and likewise maize: It is 0.6 m."]
    ]
