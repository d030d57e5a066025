"""Starting and measuring whole commands."""

import os
import subprocess
import sys
import time
from pathlib import Path

HERE = Path(__file__).resolve().parent


def timed(command: list[str], threads: int) -> tuple[float, str]:
    environment = os.environ | {"NUMBA_NUM_THREADS": str(threads)}
    started = time.perf_counter()
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"{command[0]} failed: {done.stderr}")
    return time.perf_counter() - started, done.stdout


def run_command(
    binary: str, work: str, rows: int, folder: Path, extra: str = "", kind: str = "monte-carlo"
) -> list[str]:
    """Runs a study in a store of its own, where no earlier run can answer for it."""
    study = folder / "study.toml"
    text = (HERE / f"{work}.toml").read_text()
    study.write_text(text.replace("10_000_000", str(rows)).replace("monte-carlo", kind) + extra)
    return [binary, "run", str(study), "--json", f"--store={folder}"]
