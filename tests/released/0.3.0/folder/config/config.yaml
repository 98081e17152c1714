version: 1
title: A folder of drainfit 0.3.0
plots:
  deep-soil:
    notes: Field readings from Ritzema (1994), Tables 12.4 and 12.6.
    drains: {spacing: 20, radius: 0.1}
    impermeable_depth: deep
    auger_holes: {file: data/auger.csv, unit: cm}
    series:
      discharge: {file: data/deep-soil.csv, column: q_m_d}
      head: {file: data/deep-soil.csv, column: h_m}
      entrance_head: {file: data/deep-soil.csv, column: he_m}
  simulated:
    notes: Simulated records, not measurements.
    drains: {spacing: 20, depth: 1.2, radius: 0.05, level: fit}
    impermeable_depth: 3
    series:
      discharge: {file: "data/simulated-*.csv", column: q}
      rain: {file: "data/simulated-*.csv", column: rain}
      water_table_depth:
        file: "data/simulated-*.csv"
        column: depth
        dips: {file: data/simulated_dips.csv, column: depth}
design:
  arable: {discharge: 0.007, water_table_depth: 0.5, drain_depth: 1.1, lateral: {}}
