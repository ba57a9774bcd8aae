"""Tells glibc's allocator when to hand freed memory back to the system."""

import sys

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD, _M_ARENA_MAX = -1, -3, -8


def release_free_memory() -> None:
    """glibc keeps what a thread has freed for that thread, which adds up from stage to stage."""
    _call("malloc_trim", 0)


def keep_freed_memory() -> None:
    """Otherwise each array is handed back when it is freed, and the system clears it again for the next."""
    _call("mallopt", _M_MMAP_THRESHOLD, 32 << 20)
    _call("mallopt", _M_TRIM_THRESHOLD, 256 << 20)
    _call("mallopt", _M_ARENA_MAX, 1)  # So that what one thread frees serves the others.


def _call(name: str, *arguments: int) -> None:
    if sys.platform == "linux":
        import ctypes

        if function := getattr(ctypes.CDLL(None), name, None):
            function(*arguments)
