"""Times `burstlab run` beside Numba and SALib as whole commands, checks the answers, and measures the cluster."""

import argparse
import json
import os
import sys
import tempfile
from pathlib import Path

import cluster
import numpy as np
import peer
import pyarrow.parquet as pq
import reference

from commands import HERE, run_command, timed

OUTPUTS = {"trajectory": ["range", "flight_time", "impact_speed", "impact_energy"], "crack": ["cycles"]}
ACCURACY = 1e-4


def sweep(binary: str, work: str, rows: int, threads: int, folder: Path, extra: str = "") -> tuple[float, str]:
    return timed([*run_command(binary, work, rows, folder, extra), f"--threads={threads}"], threads)


def worst_errors(binary: str, work: str, rows: int) -> list[float]:
    """The largest relative error of burstlab and of the peer, on the same rows."""
    with tempfile.TemporaryDirectory() as folder:
        run = json.loads(sweep(binary, work, rows, 1, Path(folder), "[outputs]\nkeep_rows = true\n")[1])["run"]
        table = pq.read_table(Path(folder, "runs", run, "rows"))
    inputs = [np.array(table[name]) for name in peer.RANGES[work]]
    exact = np.array([getattr(reference, work)(*row) for row in zip(*inputs, strict=True)]).T
    ours = np.array([table[name] for name in OUTPUTS[work]])
    return [float(np.abs(found / exact - 1).max()) for found in (ours, peer.evaluate(work, inputs))]


def best_times(binary: str, work: str, rows: int, threads: int, repeats: int) -> list[float]:
    """Seconds for burstlab, the peer, and the peer's kernel alone. The two take turns."""
    times = []
    for _ in range(repeats):
        with tempfile.TemporaryDirectory() as folder:
            ours = sweep(binary, work, rows, threads, Path(folder))[0]
        theirs, printed = timed([sys.executable, str(HERE / "peer.py"), work, str(rows)], threads)
        times.append([ours, theirs, json.loads(printed)["kernel_seconds"]])
    return [min(column) for column in zip(*times, strict=True)]


def sobol(binary: str, samples: int, threads: int, repeats: int) -> None:
    times = []
    for _ in range(repeats):
        with tempfile.TemporaryDirectory() as folder:
            command = run_command(binary, "trajectory", samples, Path(folder), kind="sobol")
            turn = [timed([*command, f"--threads={threads}"], threads)]
        turn.append(timed([sys.executable, str(HERE / "salib_peer.py"), str(samples)], threads))
        times.append([seconds for seconds, _ in turn])
    ours, theirs = (min(column) for column in zip(*times, strict=True))
    found, expected = json.loads(turn[0][1])["sensitivity"]["range"], json.loads(turn[1][1])
    indices = [(name, order) for name in expected for order in ("first", "total")]
    gaps = [abs(found[name][order] - expected[name][order]) for name, order in indices]
    print(f"\nSobol, {samples:,} base samples: {ours:.2f} s; SALib {theirs:.1f} s; {theirs / ours:.0f} x")
    print(f"The indices differ by at most {max(gaps):.0e}")
    if any(gap > expected[name][f"{order}_error"] for gap, (name, order) in zip(gaps, indices, strict=True)):
        sys.exit("an index lies outside SALib's interval, so the times do not compare")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", default=str(HERE.parent / "target/release/burstlab"))
    parser.add_argument("--rows", type=int, default=10_000_000)
    parser.add_argument("--checked-rows", type=int, default=3000)
    parser.add_argument("--base-samples", type=int, default=2**18)
    parser.add_argument("--threads", type=int, default=os.cpu_count())
    parser.add_argument("--repeats", type=int, default=5)
    options = parser.parse_args()

    print(f"{options.rows:,} rows on {options.threads} threads, best of {options.repeats}\n")
    print("| Work | burstlab | Numba | Ratio | Numba's kernel alone | Ratio | Worst error: burstlab | Numba |")
    print("|---|---|---|---|---|---|---|---|")
    for work in OUTPUTS:
        errors = worst_errors(options.binary, work, options.checked_rows)
        ours, theirs, kernel = best_times(options.binary, work, options.rows, options.threads, options.repeats)
        print(
            f"| {work} | {ours:.2f} s | {theirs:.2f} s | {theirs / ours:.1f} | {kernel:.2f} s "
            f"| {kernel / ours:.1f} | {errors[0]:.0e} | {errors[1]:.0e} |"
        )
        if not all(error < ACCURACY for error in errors):
            sys.exit(f"{work}: an error exceeds {ACCURACY}, so the times do not compare")
    sobol(options.binary, options.base_samples, options.threads, options.repeats)
    cluster.report(options.binary, options.rows, options.threads, options.repeats)


if __name__ == "__main__":
    main()
