"""Holds `approve` to SciPy on outside measurements, which BURSTLAB_REFERENCE_DATA names."""

import csv
import json
import math
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
from scipy import optimize, stats

PSI = 6894.757293168


def burstlab(*arguments):
    return json.loads(subprocess.run([sys.argv[1], *arguments, "--json"], check=True, capture_output=True).stdout)


def close(found, expected, tolerance):
    assert math.isclose(found, expected, rel_tol=tolerance), (found, expected)


def check(sample, values, batches, load):
    n, mean, sd = len(values), values.mean(), values.std(ddof=1)
    normal, weibull, diagnostics = sample["normal"], sample["weibull"], sample["diagnostics"]
    assert sample["n"] == n
    close(normal["mean"], mean, 1e-9)
    close(normal["sd"], sd, 1e-9)
    t = (mean - load) / sd * math.sqrt(n)
    shift = optimize.brentq(lambda shift: stats.nct.cdf(t, n - 1, shift) - 0.95, 0.3 * t, t)
    close(normal["upper_bound"], stats.norm.sf(shift / math.sqrt(n)), 1e-5)

    shape, _, scale = stats.weibull_min.fit(values / mean, floc=0)
    close(weibull["shape"], shape, 1e-4)
    close(weibull["scale"], scale * mean, 1e-4)

    # SciPy's p-values come from 1,999 simulated samples.
    for key, law in [("normal_fit", stats.norm), ("weibull_fit", stats.gumbel_l)]:
        data = values / mean if law is stats.norm else np.log(values / mean)
        expected = stats.goodness_of_fit(law, data, statistic="ad", rng=1, n_mc_samples=1999).pvalue
        assert abs(diagnostics[key] - expected) < 0.015 + 0.2 * expected, (key, diagnostics[key], expected)
    grubbs = np.abs(values - mean).max() / sd
    student = math.sqrt(n * (n - 2) * grubbs**2 / ((n - 1) ** 2 - n * grubbs**2))
    close(diagnostics["outlier"], min(1, 2 * n * stats.t.sf(student, n - 2)), 1e-6)
    if len(set(batches)) > 1:
        groups = [values[np.array(batches) == batch] for batch in set(batches)]
        close(diagnostics["batch_means"], stats.f_oneway(*groups).pvalue, 1e-6)
        close(diagnostics["batch_scatter"], stats.levene(*(group for group in groups if len(group) > 2)).pvalue, 1e-6)


for name, column, unit, size, load in [
    ("burst_nozzle_welds", "burst_strength_psi", "psi", PSI, 4000),
    ("strength_graphite_epoxy_batches", "tensile_strength_ksi", "ksi", 1e3 * PSI, 250),
    ("strength_graphite_epoxy_tape", "tensile_strength_ksi", "ksi", 1e3 * PSI, 110),
]:
    file = Path(os.environ["BURSTLAB_REFERENCE_DATA"], f"{name}.csv")
    burstlab("ingest", str(file), f"--campaign={name}", "--kind=burst", f"--column=burst_pressure={column}:{unit}")
    rows = list(csv.DictReader(file.read_text().splitlines()))
    for sample in burstlab("approve", name, f"--test-pressure={load} {unit}")["samples"]:
        own = [row for row in rows if row.get("sample", name) == sample["name"]]
        check(
            sample, np.array([float(row[column]) * size for row in own]), [row.get("batch") for row in own], load * size
        )
