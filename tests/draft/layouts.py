"""The same simulated plots, laid out in files as people keep them.

Each function writes a folder, and gives the name under which each plot should be found.
"""

import numpy as np
import pandas as pd

HEADERS = {"flow": "discharge (mm/d)", "depth": "water table depth (cm)", "rain": "rain (mm)"}


def save(folder, name, table, **options):
    (folder / name).parent.mkdir(parents=True, exist_ok=True)
    table.to_csv(folder / name, **options)


def wide(plots, quantity, header):
    return pd.DataFrame(
        {header.format(name): readings[quantity] for name, readings in plots.items()}
    )


def rain_of(plots):
    return next(iter(plots.values())).rain


def gauge(folder, plots, name="rain.csv", header="rain (mm)"):
    save(folder, name, rain_of(plots).rename(header))


def as_named(plots, name="{}"):
    return {name.format(plot): plot for plot in plots}


def a_column_a_plot(folder, plots):
    save(folder, "drain flow.csv", wide(plots, "flow", "{} (mm/d)"))
    save(folder, "wells.csv", wide(plots, "depth", "{} (cm)"))
    gauge(folder, plots)
    return as_named(plots)


def all_in_one_table(folder, plots):
    parts = [("flow", "Q_{}_mm_d"), ("depth", "WTD_{}_cm")]
    table = pd.concat([wide(plots, *part) for part in parts], axis=1).sort_index()
    table["P (mm)"], table["Batt (V)"] = rain_of(plots), 12.5
    save(folder, "trial 2021.csv", table)
    return as_named(plots)


def units_before_names(folder, plots):
    for name, readings in plots.items():
        table = readings.set_axis(
            ["mm/h Drain Flow", "cm Depth to Water", "mm Precipitation"], axis=1
        )
        save(folder, f"{name}.csv", table / [24, 1, 1])
    return as_named(plots)


def units_in_titles(folder, plots):
    for name, quantity, title in (
        ("a", "flow", "Drain discharge (mm/d)"),
        ("b", "depth", "Water table [cm]"),
    ):
        (folder / f"{name}{name}.csv").write_text(
            f"{title}\n\n{wide(plots, quantity, 'Plot {}').to_csv()}"
        )
    gauge(folder, plots, "rain_mm.csv", "value")
    return as_named(plots, "Plot {}")


def two_rows_of_headers(folder, plots):
    table = pd.concat(
        {f"Plot {n}": readings.rename(columns=HEADERS) for n, readings in plots.items()}, axis=1
    )
    above = "".join(f",Plot {name},," for name in plots)
    table.columns = table.columns.droplevel(0)
    (folder / "pilot.csv").write_text(f"{above}\n{table.sort_index().to_csv()}")
    return as_named(plots, "Plot {}")


def long_in_dutch(folder, plots):
    names = ["afvoer (mm/d)", "grondwaterstand (cm -mv)", "neerslag (mm)"]
    table = pd.concat(
        readings.set_axis(names, axis=1).assign(perceel=number)
        for number, readings in enumerate(plots.values(), 1)
    )
    options = {"sep": ";", "decimal": ",", "date_format": "%d-%m-%Y %H:%M"}
    save(folder, "metingen.csv", table.rename_axis("datum").sort_index(), **options)
    return dict(zip("123", plots, strict=True))


def a_row_a_value(folder, plots):
    kinds = {"flow": ("discharge", "mm/d"), "depth": ("water depth", "cm"), "rain": ("rain", "mm")}
    table = pd.concat(
        readings[key].to_frame("value").assign(site=f"X{name}", variable=variable, unit=unit)
        for name, readings in plots.items()
        for key, (variable, unit) in kinds.items()
    )
    save(folder, "export.csv", table)
    return as_named(plots, "X{}")


def a_file_a_plot_in_german(folder, plots):
    names = dict(zip(("Nord", "Süd", "West [neu]"), plots, strict=True))
    for name, plot in names.items():
        table = plots[plot][["flow", "depth"]].set_axis(
            ["Dränabfluss [mm/d]", "Flurabstand [cm]"], axis=1
        )
        save(
            folder,
            f"{name}.csv",
            table.assign(Temperatur=8.0),
            sep=";",
            decimal=",",
            encoding="cp1252",
        )
    gauge(folder, plots, "Wetter.csv", "Niederschlag [mm]")
    return {name.replace("[neu]", "neu"): plot for name, plot in names.items()}


def a_folder_a_plot_in_french(folder, plots):
    for name, readings in plots.items():
        save(folder, f"parcelle_{name}/débit.csv", readings.flow.rename("valeur (mm/jour)"))
        for year, part in readings.depth.groupby(readings.index.year):
            save(folder, f"parcelle_{name}/nappe_{year}.csv", part.rename("profondeur (cm)"))
    gauge(folder, plots, "météo/station.csv", "pluie (mm)")
    return as_named(plots, "parcelle_{}")


def a_sheet_a_plot_in_spanish(folder, plots):
    with pd.ExcelWriter(folder / "ensayo.xlsx") as book:
        for name, readings in plots.items():
            names = ["caudal (mm/d)", "nivel freático (cm)", "lluvia (mm)"]
            readings.set_axis(names, axis=1).rename_axis("fecha").to_excel(
                book, sheet_name=f"Lote {name}"
            )
    return as_named(plots, "Lote {}")


def overlapping_downloads(folder, plots):
    for number, readings in enumerate(plots.values(), 9):
        for rows in (slice(1500), slice(1200, 2600), slice(2600, None)):
            part = readings[rows].rename(columns=HEADERS)
            save(folder, f"plot{number}_{part.index[-1]:%Y-%m-%d}.csv", part)
    return dict(zip(("plot9", "plot10", "plot11"), plots, strict=True))


def numbered_downloads(folder, plots):
    for name, readings in plots.items():
        for number, rows in enumerate((slice(1500), slice(1400, None)), 1):
            save(folder, f"{name}/logger_{number}.csv", readings[rows].rename(columns=HEADERS))
    return as_named(plots)


def numbered_plots(folder, plots):
    for number, readings in enumerate(plots.values(), 1):
        save(folder, f"flow_{number}.csv", readings.flow.rename("q (mm/d)"))
        save(folder, f"gw_{number}.csv", readings.depth.rename("level (cm)"))
    gauge(folder, plots)
    return dict(zip("123", plots, strict=True))


def wells_by_other_names(folder, plots):
    save(folder, "flow.csv", wide(plots, "flow", "drain {} (mm/d)"))
    wells = dict(zip(("oak", "ash", "elm"), (plots[name] for name in "CAB"), strict=True))
    save(folder, "levels.csv", wide(wells, "depth", "{} (cm)"))
    gauge(folder, plots)
    return as_named(plots)


def negative_depths_and_a_running_total(folder, plots):
    save(folder, "flow.csv", wide(plots, "flow", "{} (mm/d)"))
    save(folder, "depth.csv", -wide(plots, "depth", "{} (cm)"))
    total = rain_of(plots).cumsum().round(3)
    save(folder, "gauge.csv", total.rename("precipitation (mm)"))
    return as_named(plots)


def air_pressure(times):
    days = (times - times[0]) / pd.Timedelta(days=1)
    return pd.Series(101.3 + 1.5 * np.sin(days / 2.3) + np.sin(days / 0.9), times)


def pressure(folder, plots, barometer="baro.csv"):
    """The sensors hang 2 m deep."""
    air = air_pressure(pd.date_range("2021-11-01", "2022-04-01", freq="h", name="time"))
    save(folder, "flow.csv", wide(plots, "flow", "{} (mm/d)"))
    save(folder, f"divers/{barometer}", air.round(3).rename("Pressure (kPa)"))
    for name, readings in plots.items():
        kilopascals = air[readings.index] + 9.80665 * (2 - readings.depth / 100)
        save(folder, f"divers/{name}.csv", kilopascals.round(3).rename("Pressure (kPa)"))
    gauge(folder, plots)
    return as_named(plots)


def pressure_with_dips(folder, plots):
    dips = wide(plots, "depth", "{} (cm)").iloc[12 :: 24 * 14]
    save(folder, "dips.csv", dips)
    return pressure(folder, plots, barometer="X1207.csv")


def pressure_with_a_sheet_of_plots(folder, plots):
    sheet = {"plot": list(plots), "spacing (m)": 20, "drain depth (cm)": 120, "sensor depth (m)": 2}
    save(folder, "plots.csv", pd.DataFrame(sheet), index=False)
    return pressure(folder, plots)


def water_columns_that_bear_the_air(folder, plots):
    names = pressure_with_a_sheet_of_plots(folder, plots)
    for file in (folder / "divers").iterdir():
        metres = pd.read_csv(file, index_col=0).iloc[:, 0] / 9.80665 - 9.5
        metres.round(4).rename("LEVEL (m)").to_csv(file)
    return names


COMPLETE = (
    water_columns_that_bear_the_air,
    a_column_a_plot,
    all_in_one_table,
    units_before_names,
    units_in_titles,
    two_rows_of_headers,
    long_in_dutch,
    a_row_a_value,
    a_file_a_plot_in_german,
    a_folder_a_plot_in_french,
    a_sheet_a_plot_in_spanish,
    overlapping_downloads,
    numbered_downloads,
    numbered_plots,
    wells_by_other_names,
    negative_depths_and_a_running_total,
    pressure_with_dips,
    pressure_with_a_sheet_of_plots,
)
