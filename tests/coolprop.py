"""Holds gas.energy to CoolProp's own flash at random states, which are not the tables' nodes."""

import json
import subprocess
import sys
from pathlib import Path

import CoolProp.CoolProp as cp
import pyarrow.parquet as pq

for gas, highest in {"hydrogen": 200, "methane": 100, "nitrogen": 100, "argon": 350, "helium": 100, "air": 100}.items():
    Path("study.toml").write_text(f"""
        model = "gas.energy"
        design = {{ kind = "monte-carlo", samples = 500 }}
        outputs = {{ keep_rows = true }}
        [inputs]
        gas = "{gas}"
        volume = "1 m3"
        pressure = {{ distribution = "log-uniform", min = "0.02 MPa", max = "{highest} MPa" }}
        temperature = {{ distribution = "exponential", mean = "150 K", min = "200 K", max = "600 K" }}
        ambient_pressure = {{ values = ["101325 Pa", "92 kPa", "76 kPa"] }}
    """)
    printed = subprocess.run([sys.argv[1], "run", "study.toml", "--json"], check=True, capture_output=True).stdout
    state, gaps = cp.AbstractState("HEOS", gas.capitalize()), []
    for row in pq.read_table(f"burstlab-store/runs/{json.loads(printed)['run']}/rows").to_pylist():
        state.update(cp.PT_INPUTS, row["pressure"] + row["ambient_pressure"], row["temperature"])
        density, energy = state.rhomass(), state.umass()
        try:
            state.update(cp.PSmass_INPUTS, row["ambient_pressure"], state.smass())
        except ValueError:
            continue
        gaps.append((abs(row["gas_mass"] / density - 1), abs(row["energy"] / density / (energy - state.umass()) - 1)))
    worst = [max(column) for column in zip(*gaps, strict=True)]
    print(f"{gas}: {len(gaps)} states, density within {worst[0]:.1e}, energy within {worst[1]:.1e}")
    assert len(gaps) > 1400 and max(worst) < 5e-3, (gas, len(gaps), worst)
