"""Writes gases.bin, the real-gas tables, from the reference equations of state in CoolProp.

For each gas, in the order of `Gas` in src/gas/mod.rs, as little-endian 32-bit floats:
the highest pressure in Pa, then six tables of PRESSURES rows. src/gas/real.rs describes them.
"""

import math
from pathlib import Path

import CoolProp.CoolProp as cp
import numpy as np
from scipy.optimize import brentq

# CoolProp's name, the highest pressure in Pa, and the heat capacity ratio of src/gas/mod.rs.
GASES = [
    ("Hydrogen", 200e6, 1.405),
    ("Methane", 100e6, 1.3),
    ("Nitrogen", 100e6, 1.4),
    ("Argon", 350e6, 5 / 3),
    ("Helium", 100e6, 5 / 3),
    ("Air", 100e6, 1.4),
]
PRESSURES, COLUMNS = 128, 40
# Argon's triple point is at 69 kPa, and below it the gas would freeze on the way down.
AMBIENTS = np.geomspace(101_325.0, 70_000.0, 3)
# Dense near 200 K, where methane is close to its critical point.
TEMPERATURES = 185 + np.geomspace(15, 415, COLUMNS)
# The tables reach a little further, so that the highest pressure is inside them as gauge too.
HEADROOM = 1.01


class Fluid:
    def __init__(self, name: str) -> None:
        self.state = cp.AbstractState("HEOS", name)
        self.gas_constant = 8.314462618 / self.state.molar_mass()

    def read(self, inputs: cp.input_pairs, first: float, second: float) -> tuple[float, float, float]:
        """Specific volume, internal energy and entropy."""
        self.state.update(inputs, first, second)
        return 1 / self.state.rhomass(), self.state.umass(), self.state.smass()

    def at(self, pressure: float, temperature: float) -> tuple[float, float, float]:
        return self.read(cp.PT_INPUTS, pressure, temperature)

    def expanded(self, pressure: float, entropy: float) -> tuple[float, float]:
        """Specific volume and internal energy on an isentrope, with liquid and vapour in equilibrium."""
        if pressure < 0.995 * self.state.p_critical():
            liquid, vapour = (self.read(cp.PQ_INPUTS, pressure, quality) for quality in (0, 1))
            quality = (entropy - liquid[2]) / (vapour[2] - liquid[2])
            if -1e-3 <= quality <= 1 + 1e-3:
                return liquid[0] + max(quality, 0) * (vapour[0] - liquid[0]), liquid[1] + quality * (
                    vapour[1] - liquid[1]
                )
        try:
            return self.read(cp.PSmass_INPUTS, pressure, entropy)[:2]
        except ValueError:
            # CoolProp's own search fails at a few states; a plain one in temperature does not.
            coldest = self.state.T_critical() * 0.7
            temperature = brentq(lambda t: self.at(pressure, t)[2] - entropy, coldest, 610)
            return self.at(pressure, float(temperature))[:2]

    def energy_ratio(self, pressure: float, temperature: float, ambient: float, gamma: float) -> float:
        """The expansion energy of a volume, over that of the ideal gas."""
        if abs(math.log(pressure / ambient)) < 1e-3:
            pressure = ambient * 1.001
        volume, energy, entropy = self.at(pressure, temperature)
        ideal = pressure * volume / (gamma - 1) * (1 - math.pow(ambient / pressure, 1 - 1 / gamma))
        return (energy - self.expanded(ambient, entropy)[1]) / ideal


def tables(name: str, highest: float, gamma: float) -> list[float]:
    fluid = Fluid(name)
    pressures = np.geomspace(AMBIENTS[-1], highest * HEADROOM, PRESSURES)
    grid = [(p, t) for p in pressures for t in TEMPERATURES]
    values = [highest * HEADROOM]
    values += [math.log(p * fluid.at(p, t)[0] / (fluid.gas_constant * t)) for p, t in grid]
    for ambient in AMBIENTS:
        values += [fluid.energy_ratio(p, t, ambient, gamma) for p, t in grid]
    least = fluid.at(pressures[-1], TEMPERATURES[0])[2]
    values += [(fluid.at(p, t)[2] - least) / fluid.gas_constant for p, t in grid]
    for p in pressures:
        entropies = np.linspace(least, fluid.at(p, TEMPERATURES[-1])[2], COLUMNS)
        values += [-math.log(fluid.expanded(p, entropy)[0]) for entropy in entropies]
    return values


if __name__ == "__main__":
    everything = np.array([tables(*gas) for gas in GASES], dtype="<f4")
    assert np.isfinite(everything).all()
    Path(__file__).with_name("gases.bin").write_bytes(everything.tobytes())
