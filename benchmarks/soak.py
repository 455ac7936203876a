"""A worker's memory through a long run of all the work but numerical solves (Linux).

python -m benchmarks.soak [MINUTES, by default 10]
"""

import sys
import time

from benchmarks.servers import scratch, serving, worker_megabytes
from benchmarks.throughput import WORK

LEFT_OUT = ("plain", "insert", "steel studs")

if __name__ == "__main__":
    minutes = int(sys.argv[1]) if sys.argv[1:] else 10
    with scratch() as folder, serving(f"sqlite:///{folder}/ours.db", folder / "log") as server:
        started, requests = time.monotonic(), 0
        for minute in range(1, minutes + 1):
            worker, heavy = [], []
            while time.monotonic() < started + 60 * minute:
                for name, work in WORK.items():
                    if name not in LEFT_OUT:
                        requests += len(work.run(server, 3 if work.size == 1 else 0).latencies)
                        worker.append(worker_megabytes(server))
                        heavy.append(worker_megabytes(server, heavy=True))
            print(
                f"Minute {minute:2}: {requests:9,} requests. The largest worker held "
                f"{min(worker):.0f} to {max(worker):.0f} MB, "
                f"and a process for heavy work up to {max(heavy):.0f} MB."
            )
