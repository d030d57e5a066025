"""Tight SciPy solutions of the two benchmark models. They share no code with burstlab or the peer."""

import math
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import quad, solve_ivp
from scipy.optimize import brentq

Array = NDArray[np.float64]


class Ground:
    """The event that ends a flight."""

    terminal = True
    direction = -1

    def __call__(self, _time: float, state: Array) -> float:
        return float(state[1])


def trajectory(speed: float, angle: float, mass: float, drag_coefficient: float) -> list[float]:
    k = 1.225 * 0.02 * drag_coefficient / (2 * mass)

    def rates(_time: float, state: Array) -> list[float]:
        u, w = state[2:]
        return [u, w, -k * math.hypot(u, w) * u, -k * math.hypot(u, w) * w - 9.80665]

    start = [0, 0, speed * math.cos(angle), speed * math.sin(angle)]
    flight = solve_ivp(rates, (0, 1e3), start, method="DOP853", events=Ground(), rtol=1e-11, atol=1e-11)
    x, _, u, w = flight.y[:, -1]
    return [x, flight.t[-1], math.hypot(u, w), 0.5 * mass * (u * u + w * w)]


def crack(initial_depth: float, wall_thickness: float, pressure_max: float) -> list[float]:
    start, wall, ksi = initial_depth / 0.0254, wall_thickness / 0.0254, pressure_max / 6894757.293168
    table = [(1.115, 1.427, 1.872), (0.673, 0.783, 0.960), (0.514, 0.571, 0.671), (0.438, 0.462, 0.529)]

    def effective(a: float) -> float:
        g0, g1, g2, g3 = (float(np.interp(a / wall, (0.2, 0.5, 0.8), g)) for g in table)
        u, lame = a / 5, (5 + wall) ** 2 / ((5 + wall) ** 2 - 25)
        shape = 1 + 1.464 * math.pow(0.2, 1.65)
        peak = ksi * lame * (2 * g0 - 2 * u * g1 + 3 * u**2 * g2 - 4 * u**3 * g3) * math.sqrt(math.pi * a / shape)
        return peak * math.sqrt(1 - 0.3 / ksi)

    def cycles_per_inch(a: float) -> float:
        k = effective(a)
        return 4.5211e32 * math.pow(k, -23.6454) if k < 14 else 5.5240e7 * math.pow(k, -2.4218)

    knee = float(brentq(lambda a: effective(a) - 14, 1e-4, wall, xtol=1e-15))
    edges = sorted(max(start, edge) for edge in (start, knee, 0.2 * wall, 0.5 * wall, 0.8 * wall, wall))
    return [sum(quad(cycles_per_inch, low, high, epsrel=1e-11)[0] for low, high in pairwise(edges))]
