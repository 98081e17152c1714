import json

from tests.support import printed


def test_the_command_line(drainfit_cli):
    command = (
        "design --method hooghoudt --discharge 0.001 --water-table-depth 1.0 "
        "--drain-depth 2.0 --radius 0.1"
    )
    command = [*command.split(), "--layer", "2.0:0.06", "--layer", "6.8:0.30"]
    solution = json.loads(drainfit_cli(*command, "--json")[1])
    assert [solution[key] for key in ("spacing", "discharge", "head", "water_table_depth")] == [
        printed("93.44"),
        0.001,
        1,
        1,
    ]
    assert "93.44 m" in drainfit_cli(*command)[1]
    status, _, error = drainfit_cli(*command, "--discharge", "7")
    assert (status, "--discharge" in error, "7 mm/d is 0.007" in error) == (2, True, True)


def test_flags_take_units(drainfit_cli):
    plain = "--layer 3:0.864 --drain-depth 1.2192 --radius 0.05 --discharge 0.007 --head 0.5"
    units = "--layer 300cm:1e-5m/s --drain-depth 4ft --radius 50mm --discharge 7mm/d --head 0.5m"
    results = [drainfit_cli("design", "--json", *flags.split()) for flags in (plain, units)]
    assert results[0] == results[1]
    assert results[0][0] == 0
