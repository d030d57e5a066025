"""Times `burstlab run` beside the Numba peer as whole commands, and checks both against SciPy."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import peer
import pyarrow.parquet as pq
import reference

HERE = Path(__file__).resolve().parent
OUTPUTS = {"trajectory": ["range", "flight_time", "impact_speed", "impact_energy"], "crack": ["cycles"]}
ACCURACY = 1e-4


def timed(command: list[str], threads: int) -> tuple[float, str]:
    environment = os.environ | {"NUMBA_NUM_THREADS": str(threads)}
    started = time.perf_counter()
    done = subprocess.run(command, env=environment, check=True, stdout=subprocess.PIPE, text=True)
    return time.perf_counter() - started, done.stdout


def sweep(binary: str, work: str, rows: int, threads: int, folder: Path, extra: str = "") -> tuple[float, str]:
    """Runs a study in a store of its own, where no earlier run can answer for it."""
    study = folder / "study.toml"
    study.write_text((HERE / f"{work}.toml").read_text().replace("10_000_000", str(rows)) + extra)
    return timed([binary, "run", str(study), "--json", f"--threads={threads}", f"--store={folder}"], threads)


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


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", default=str(HERE.parent / "target/release/burstlab"))
    parser.add_argument("--rows", type=int, default=10_000_000)
    parser.add_argument("--checked-rows", type=int, default=3000)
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


if __name__ == "__main__":
    main()
