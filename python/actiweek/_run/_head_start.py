"""What the command can begin before `run` has looked at anything: decoding a lone file, or starting workers.

Threads can be limited only before Polars is loaded, so this module must not import it. It guesses how many
recordings there are, and a wrong guess costs time only.
"""

import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from importlib import import_module
from itertools import islice
from pathlib import Path
from typing import Any

from actiweek._allocator import keep_freed_memory
from actiweek._parallel.threads import all_cores, thread_limits
from actiweek._run._prefetch import prefetch

_FOR_ANALYSIS = ("actiweek._run._run", "actiweek.models._activity.classifier")
_FOR_PAGES = ("actiweek.report._pages.person_page",)
_TABLES = ("participants", "diary", "corrections", "population", "config", "model")


@contextmanager
def head_start(paths: Sequence[Path], options: dict[str, Any]) -> Iterator[dict[str, Any]]:
    """Yield the arguments for `run` that stand for `paths` and `options`."""
    arguments, jobs = {"paths": paths, **options}, options["jobs"]
    if "polars" in sys.modules or (jobs is not None and jobs < 1):
        yield arguments
        return
    cores = jobs or all_cores()
    if jobs:
        os.environ.update(thread_limits(jobs))
    others = {Path(options[name]).absolute() for name in ("out", *_TABLES) if options.get(name)}
    files = [] if options.get("scheduler") else list(islice(_files(paths, others), min(cores, 10_000) + 1))
    if len(files) > 1 and sys.platform == "linux":
        from actiweek._parallel.local import ProcessPool

        with closing(ProcessPool(cores)) as pool:
            os.environ.update(thread_limits(pool.threads_for(len(files))))
            for module in (*_FOR_ANALYSIS, *(_FOR_PAGES if options["report"] else ())):
                with suppress(Exception):  # The run says so in its turn, and may still write the tables.
                    import_module(module)
            pool.fork_for(len(files))
            yield arguments | {"client": pool}
    # For a new folder, a lone file is sure to be analysed, and by this process.
    elif len(files) == len(paths) == 1 and _is_new(options["out"]):
        keep_freed_memory()
        yield arguments | {"paths": [prefetch(files[0], paths[0])]}
    else:
        yield arguments


def _files(paths: Sequence[Path], but: set[Path]) -> Iterator[Path]:
    for path in paths:
        if not os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises for a folder that will not open)
            yield path
        for folder, subfolders, names in os.walk(path):
            for found in (subfolders, names):
                found[:] = [one for one in found if one[0] != "." and Path(folder, one).absolute() not in but]
            yield from (Path(folder, name) for name in names)


def _is_new(folder: Path) -> bool:
    try:
        return not any(folder.iterdir())
    except OSError:
        return True
