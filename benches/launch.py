"""Run the command in the arguments; print its wall time and the peak memory of its largest process.

A process inherits its parent's memory peak, so this small one stands between the benchmark and the command.
"""

import json
import subprocess
import sys
import time


def peak_mb() -> float | None:
    if sys.platform == "win32":
        return None
    import resource

    return (
        resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
        * (1 if sys.platform == "darwin" else 1024)
        / 1e6
    )


if __name__ == "__main__":
    start = time.perf_counter()
    code = subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL).returncode
    print(json.dumps([time.perf_counter() - start, peak_mb()]))
    sys.exit(code)
