"""A Sobol study of the benchmark trajectories' range, by SALib on the Numba model. Usage: salib_peer.py SAMPLES."""

import json
import sys

import numpy as np
import peer
from SALib.analyze import sobol as analysis
from SALib.sample import sobol as design


def main() -> None:
    ranges = peer.RANGES["trajectory"]
    problem = {"num_vars": len(ranges), "names": list(ranges), "bounds": list(ranges.values())}
    rows = design.sample(problem, int(sys.argv[1]), calc_second_order=False, seed=1)
    outputs = peer.evaluate("trajectory", list(np.ascontiguousarray(rows.T)))
    found = analysis.analyze(problem, outputs[0], calc_second_order=False, seed=1)
    keys = {"first": "S1", "total": "ST", "first_error": "S1_conf", "total_error": "ST_conf"}
    print(json.dumps({name: {ours: found[key][at] for ours, key in keys.items()} for at, name in enumerate(ranges)}))


if __name__ == "__main__":
    main()
