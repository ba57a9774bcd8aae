"""How many threads a process may use."""

import os

from actiweek._native import granted_cores

_THREAD_LIMITS = ("RAYON_NUM_THREADS", "POLARS_MAX_THREADS", "OMP_NUM_THREADS")
_BLAS_LIMITS = ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")


def all_cores() -> int:
    """Those that a container or a batch system really grants, unless Polars has been told to use others."""
    told = os.environ.get("POLARS_MAX_THREADS", "")
    return int(told) if told.isdecimal() and int(told) else granted_cores()


def thread_limits(threads: int) -> dict[str, str]:
    """The environment that holds every thread pool to `threads`, if it is set before they start."""
    return dict.fromkeys(_THREAD_LIMITS, str(threads)) | dict.fromkeys(_BLAS_LIMITS, "1")
