"""Run the command in the arguments; print its wall time, its largest process's peak memory, and its CPU time.

The first argument is how many cores to hold it to, where the system can, or 0 for all.
A process inherits its parent's memory peak, so this small one stands between the benchmark and the command.
"""

import json
import os
import subprocess
import sys
import time


def peak_mb_and_cpu_s() -> tuple[float | None, float | None]:
    if sys.platform == "win32":
        return None, None
    import resource

    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6, usage.ru_utime + usage.ru_stime


if __name__ == "__main__":
    cores, *command = sys.argv[1:]
    if int(cores) and hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[: int(cores)])
    start = time.perf_counter()
    code = subprocess.run(command, stdout=subprocess.DEVNULL).returncode
    print(json.dumps([time.perf_counter() - start, *peak_mb_and_cpu_s()]))
    sys.exit(code)
