"""What `solve` reaches on ten seeds, as NEC judges it: 21 segments, and the extended kernel."""

import time

import numpy as np

import nec_wires
import swarmbeam

COLUMNS = ("s", "dBi by NEC", "dB front to back", "SWR", "dB from our gain", "SWR in 95% of builds")


def measure():
    swarmbeam.solve("yagi-7", evaluations=500)
    for case in ("yagi-6", "yagi-7"):
        rows = []
        for seed in range(10):
            started = time.process_time()
            result = swarmbeam.solve(case, seed=seed)
            seconds, ours = time.process_time() - started, result.metrics
            judged = nec_wires.yagi(result.design, result.study.yagi.radius)
            rows.append([seconds, *judged, abs(judged[0] - ours["gain_dbi"]), ours["built_swr"]])
        spreads = zip(*np.percentile(rows, [50, 0, 100], axis=0), COLUMNS, strict=True)
        yield case, "; ".join("{:.2f} ({:.2f} to {:.2f}) {}".format(*each) for each in spreads)
