"""The two benchmark sweeps as a user would tune them in Numba. Usage: peer.py WORK ROWS.

It does less than burstlab: no quantiles, status, digest, store or report, and for cracks
only the one geometry and growth law. Its settings are the cheapest found that hold 1e-4.
"""

import json
import math
import sys
import time

import numpy as np
from numba import njit, prange
from numpy.typing import NDArray

Array = NDArray[np.float64]
GRAVITY = 9.80665
TOLERANCE = 1e-5

# Dormand and Prince. The last row gives the fifth-order result, and ERROR its gap to the fourth.
STAGES = np.array(
    [
        [1 / 5, 0, 0, 0, 0, 0],
        [3 / 40, 9 / 40, 0, 0, 0, 0],
        [44 / 45, -56 / 15, 32 / 9, 0, 0, 0],
        [19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729, 0, 0],
        [9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656, 0],
        [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84],
    ]
)
ERROR = np.array([71 / 57600, 0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40])


@njit(fastmath=True, inline="always")
def pull(k: float, v: complex) -> complex:
    """Acceleration. Vectors are complex numbers, which stay in registers."""
    braking = -k * math.sqrt(v.real * v.real + v.imag * v.imag)
    return complex(braking * v.real, braking * v.imag - GRAVITY)


@njit(fastmath=True, inline="always")
def step(k: float, v: complex, a1: complex, h: float) -> tuple[complex, complex, complex, complex]:
    """The change of position, the new velocity and acceleration, and the velocity's error."""
    s, e = STAGES, ERROR
    a2 = pull(k, v + h * s[0, 0] * a1)
    v3 = v + h * (s[1, 0] * a1 + s[1, 1] * a2)
    a3 = pull(k, v3)
    v4 = v + h * (s[2, 0] * a1 + s[2, 1] * a2 + s[2, 2] * a3)
    a4 = pull(k, v4)
    v5 = v + h * (s[3, 0] * a1 + s[3, 1] * a2 + s[3, 2] * a3 + s[3, 3] * a4)
    a5 = pull(k, v5)
    v6 = v + h * (s[4, 0] * a1 + s[4, 1] * a2 + s[4, 2] * a3 + s[4, 3] * a4 + s[4, 4] * a5)
    a6 = pull(k, v6)
    v7 = v + h * (s[5, 0] * a1 + s[5, 2] * a3 + s[5, 3] * a4 + s[5, 4] * a5 + s[5, 5] * a6)
    a7 = pull(k, v7)
    moved = h * (s[5, 0] * v + s[5, 2] * v3 + s[5, 3] * v4 + s[5, 4] * v5 + s[5, 5] * v6)
    error = h * (e[0] * a1 + e[2] * a3 + e[3] * a4 + e[4] * a5 + e[5] * a6 + e[6] * a7)
    return moved, v7, a7, error


@njit(parallel=True, fastmath=True, cache=True, error_model="numpy")
def trajectory(speed: Array, angle: Array, mass: Array, drag_coefficient: Array) -> Array:
    """Range, flight time, impact speed and impact energy, for an area of 0.02 m2."""
    out = np.empty((4, speed.size))
    for i in prange(speed.size):
        k = 0.5 * 1.225 * 0.02 * drag_coefficient[i] / mass[i]
        v = complex(speed[i] * math.cos(angle[i]), speed[i] * math.sin(angle[i]))
        a, r, t = pull(k, v), 0j, 0.0
        h = min(0.25 / (k * speed[i] + 0.5 * GRAVITY / speed[i]), v.imag / GRAVITY)
        while True:
            moved, v1, a1, error = step(k, v, a, h)
            excess = (abs(error.real) / v1.real + abs(error.imag) / (v1.real + abs(v1.imag))) / TOLERANCE
            if excess <= 1:
                if r.imag + moved.imag <= 0:
                    break
                r, v, a, t = r + moved, v1, a1, t + h
            h *= min(4.0, max(0.2, 0.85 / math.sqrt(math.sqrt(excess))))
        # Find the ground on the step's Hermite cubic, and step there.
        c1 = v.imag * h
        c2 = 3 * moved.imag - (2 * v.imag + v1.imag) * h
        c3 = (v.imag + v1.imag) * h - 2 * moved.imag
        share = 1.0
        for _ in range(4):
            height = r.imag + share * (c1 + share * (c2 + share * c3))
            share -= height / (c1 + share * (2 * c2 + 3 * share * c3))
        moved, v, a, error = step(k, v, a, h * share)
        rest = -(r.imag + moved.imag) / v.imag
        v += rest * a
        squared = v.real * v.real + v.imag * v.imag
        out[0, i], out[1, i] = r.real + moved.real + rest * v.real, t + h * share + rest
        out[2, i], out[3, i] = math.sqrt(squared), 0.5 * mass[i] * squared
    return out


DEPTHS = np.array([0.0, 0.2, 0.5, 0.8, 1.0])
INFLUENCE = np.array([[1.115, 0.673, 0.514, 0.438], [1.427, 0.783, 0.571, 0.462], [1.872, 0.960, 0.671, 0.529]])[
    [0, 0, 1, 2, 2]
]
NODES, WEIGHTS = np.polynomial.legendre.leggauss(3)
SHAPE = 1 + 1.464 * 0.2**1.65


@njit(fastmath=True, inline="always")
def factor(span: int, a: float, wall: float) -> float:
    g, u = INFLUENCE, a / 5
    share = (a / wall - DEPTHS[span]) / (DEPTHS[span + 1] - DEPTHS[span])
    low = 2 * g[span, 0] - u * (2 * g[span, 1] - u * (3 * g[span, 2] - u * 4 * g[span, 3]))
    high = 2 * g[span + 1, 0] - u * (2 * g[span + 1, 1] - u * (3 * g[span + 1, 2] - u * 4 * g[span + 1, 3]))
    return float(low + share * (high - low))


@njit(fastmath=True, inline="always")
def piece(span: int, low: float, high: float, wall: float, amplitude: float, exponent: float) -> float:
    """Gauss quadrature of K'^exponent over the square root of depth."""
    middle, half = 0.5 * (math.sqrt(high) + math.sqrt(low)), 0.5 * (math.sqrt(high) - math.sqrt(low))
    total = 0.0
    for node in range(NODES.size):
        root = middle + half * NODES[node]
        total += WEIGHTS[node] * root * (amplitude * factor(span, root * root, wall) * root) ** exponent
    return float(2 * half * total)


@njit(parallel=True, fastmath=True, cache=True, error_model="numpy")
def crack(initial_depth: Array, wall_thickness: Array, pressure_max: Array) -> Array:
    """Cycles until an inside crack leaks, in a 5 in radius that is emptied to 300 psi."""
    out = np.empty((1, initial_depth.size))
    for i in prange(initial_depth.size):
        start, wall, ksi = initial_depth[i] / 0.0254, wall_thickness[i] / 0.0254, pressure_max[i] / 6.894757293e6
        outer = (5 + wall) ** 2
        amplitude = ksi * outer / (outer - 25) * math.sqrt(math.pi / SHAPE * (1 - 0.3 / ksi))
        cycles = 0.0
        for span in range(4):
            low, high = max(start, DEPTHS[span] * wall), DEPTHS[span + 1] * wall
            if low >= high:
                continue
            intensity = amplitude * factor(span, low, wall) * math.sqrt(low)
            if intensity < 12:
                cycles = 1e300
                break
            if intensity < 14:
                knee = low
                for _ in range(3):
                    knee = min(high, (14 / (amplitude * factor(span, knee, wall))) ** 2)
                cycles += 4.5211e32 * piece(span, low, knee, wall, amplitude, -23.6454)
                low = knee
            cycles += 5.5240e7 * piece(span, low, high, wall, amplitude, -2.4218)
        out[0, i] = cycles
    return out


PSI = 6894.757293168
# The uniform ranges of trajectory.toml and crack.toml in SI, in the order of the kernels' arguments.
RANGES = {
    "trajectory": {
        "speed": (50.0, 400.0),
        "angle": (math.radians(5), math.radians(85)),
        "mass": (0.5, 20.0),
        "drag_coefficient": (0.5, 1.5),
    },
    "crack": {
        "initial_depth": (0.03 * 0.0254, 0.1 * 0.0254),
        "wall_thickness": (0.30 * 0.0254, 0.35 * 0.0254),
        "pressure_max": (2800 * PSI, 3200 * PSI),
    },
}


def evaluate(work: str, columns: list[Array]) -> Array:
    return np.asarray(trajectory(*columns) if work == "trajectory" else crack(*columns))


def main() -> None:
    work, rows = sys.argv[1], int(sys.argv[2])
    generator = np.random.default_rng(0)
    columns = [generator.uniform(low, high, rows) for low, high in RANGES[work].values()]
    evaluate(work, [column[:1] for column in columns])
    started = time.perf_counter()
    outputs = evaluate(work, columns)
    seconds = time.perf_counter() - started
    print(json.dumps({"kernel_seconds": seconds, "mean": list(outputs.mean(1)), "sd": list(outputs.std(1))}))


if __name__ == "__main__":
    main()
