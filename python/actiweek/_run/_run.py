"""`actiweek.run`."""

import os
from collections.abc import Iterable
from contextlib import ExitStack, closing
from dataclasses import replace
from typing import Any, Literal, overload

import polars as pl

from actiweek._checks import check_switch
from actiweek._errors import ArgumentError
from actiweek._log import collected_warnings, log
from actiweek._parallel.dask_cluster import DaskPool
from actiweek._parallel.local import Pool, ProcessPool, check_jobs, local_pool
from actiweek._run._arguments import PathLike, TypedTable, read_arguments
from actiweek._run._execution import carry_out
from actiweek._run._inputs.companions import companion_paths
from actiweek._run._inputs.discovery import find_files, printable
from actiweek._run._inputs.recordings import check_recordings
from actiweek._run._planning.account import forecast, forecast_lines
from actiweek._run._planning.plan import make_plan
from actiweek._run._planning.safeguards import check_plan, paths_to_search
from actiweek._run._progress import MANY_FILES, Progress, plain
from actiweek._run._resume.folder import FolderRefusedError, open_folder
from actiweek._run._resume.inventory import take_stock
from actiweek._vocabulary import Location
from actiweek.cohort import _paths
from actiweek.cohort._manifest import earlier_manifest
from actiweek.cohort._results import Results
from actiweek.week._settings import Config, load_settings

# So many pages are drawn in less time than workers take to start.
_FEW_PAGES = 5


@overload
def run(
    paths: PathLike | Iterable[PathLike], *, out: PathLike, dry_run: Literal[False] = False, **options: Any
) -> Results: ...
@overload
def run(
    paths: PathLike | Iterable[PathLike], *, out: PathLike, dry_run: Literal[True], **options: Any
) -> pl.DataFrame: ...
def run(  # type: ignore[misc]
    paths: PathLike | Iterable[PathLike],
    *,
    out: PathLike,
    location: Location | None = None,
    model: PathLike | None = None,
    timezone: str | None = None,
    clock_zone: str | None = None,
    participants: TypedTable | None = None,
    diary: TypedTable | None = None,
    corrections: TypedTable | None = None,
    config: Config | None = None,
    by: str | Iterable[str] = (),
    population: TypedTable | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    client: Any = None,
    report: bool = True,
    progress: bool = True,
    add: bool = False,
    prune: bool = False,
    dry_run: bool = False,
) -> Results | pl.DataFrame:
    """Analyse a study's recordings, and write the tables and the report, as ``actiweek run`` does.

    A file that cannot be analysed raises nothing: it gets a "failed" row in `Results.quality`, and the others
    go on. Called again, it redoes only what is unfinished, damaged or changed.

    Parameters
    ----------
    paths : str or path, or a list of them
        Recordings, or folders to search with their subfolders.
    out : str or path
        The result folder. Its tables come to hold these recordings. The results of others are set aside in
        it, and come back without a new analysis when their files do.
    location : {"thigh", "hip", "wrist"}, default=None
        Where the sensor was worn. None takes it from `config`, and otherwise the thigh. The wrist gives
        intensity and sleep, but no activities.
    model : str or path, default=None
        A name or file that `actiweek.methods.load_model` takes. Save a classifier of your own to a file
        first. None takes it from `config`, and otherwise the shipped model for the location.
    timezone : str, default=None
        The wearer's time zone, such as ``"Europe/London"``. Without one, times are those of the device's
        clock.
    clock_zone : str, default=None
        The zone that the device's clock was set to, if not the wearer's: a name, an offset such as
        ``"+01:00"``, or ``"header"`` for the file's own offset. It needs `timezone`.
    participants : str, path or polars.DataFrame, default=None
        A table of `id`, and any of `file`, `trunk_file`, `heart_rate_file`, `age`, `sex`, `height_cm`,
        `weight_kg`, `location`, `timezone`, `clock_zone`, `start`, `end` and the sample's design, such as
        `survey_weight`. Other columns are carried into the results.
    diary : str, path or polars.DataFrame, default=None
        A table of `id`, `activity`, `start` and `end`, or a sleep log.
    corrections : str, path or polars.DataFrame, default=None
        A table of `id`, `start`, `end`, `set` and perhaps `note`, which overrides what was detected. `set` is
        "in_bed", "awake", "worn", "non_wear" or "exclude".
    config : str, path or dict, default=None
        Further settings, as a TOML file or a dict of the same shape. The other arguments take precedence.
    by : str or list of str, default=()
        The participant columns to split the cohort's estimates by.
    population : str, path or polars.DataFrame, default=None
        A table of `variable`, `level` and `population`: the totals that the weights are adjusted (raked) to.
    jobs : int, default=None
        How many cores to use, here or on the cluster. None takes all.
    scheduler : str, default=None
        The address of a Dask scheduler whose workers share this file system. It needs the extra `cluster`.
    client : distributed.Client, default=None
        A Dask client, in place of `scheduler`. It is left open.
    report : bool, default=True
        Whether to write the HTML report.
    progress : bool, default=True
        Whether to show progress and failures on standard error.
    add : bool, default=False
        Whether the tables keep everybody else whose results the folder holds, even if their files are gone.
    prune : bool, default=False
        Whether to delete for good the results of people who are not among the inputs.
    dry_run : bool, default=False
        Whether only to say who would be analysed, kept or set aside, and why. Nothing is then written.

    Returns
    -------
    Results or polars.DataFrame
        The result folder, opened. With `dry_run`, a frame of `id`, `file`, `action` and `reason` instead.

    Raises
    ------
    ArgumentError
        If an argument or a setting cannot work.
    ReadError
        If one of the study's tables cannot be read for sure.
    WriteError
        If the results cannot be written.

    Examples
    --------
    One made-up file stands in for a study's folder here.

    >>> import numpy as np
    >>> import actiweek
    >>> x_g = 1 + 0.5 * np.sin(np.arange(15_000) / 2)  # ten made-up minutes of shaking, at 25 Hz
    >>> xyz = np.outer(x_g, [1, 0, 0])
    >>> recording = actiweek.Recording.from_arrays(xyz, rate_hz=25, start="2024-03-04 09:00")
    >>> recording.to_polars().write_parquet("example.parquet")
    >>> results = actiweek.run("example.parquet", out="example-results", location="wrist")
    >>> results.days.select("id", "date", "wear_min", "mvpa_min")
    shape: (1, 4)
    ┌─────────┬────────────┬──────────┬──────────┐
    │ id      ┆ date       ┆ wear_min ┆ mvpa_min │
    │ ---     ┆ ---        ┆ ---      ┆ ---      │
    │ str     ┆ date       ┆ f64      ┆ f64      │
    ╞═════════╪════════════╪══════════╪══════════╡
    │ example ┆ 2024-03-04 ┆ 10.0     ┆ 10.0     │
    └─────────┴────────────┴──────────┴──────────┘
    >>> (results.folder / "report" / "index.html").is_file()
    True
    """
    if not isinstance(model, str | os.PathLike | None):
        raise ArgumentError(
            'workers load the model from a file: call model.save("my.model"), and give that path'
        )
    if scheduler is not None and client is not None:
        raise ArgumentError("give either scheduler or client, not both")
    check_jobs(jobs)
    for name, switch in {"add": add, "prune": prune, "dry_run": dry_run}.items():
        check_switch(name, switch)
    if add and prune:
        raise ArgumentError("--add keeps the results that --prune deletes; give one of them")
    settings = load_settings(config, location=location, model=model, timezone=timezone, clock_zone=clock_zone)
    with collected_warnings() as table_warnings:
        arguments = read_arguments(
            paths,
            out,
            settings,
            by,
            participants=participants,
            diary=diary,
            corrections=corrections,
            population=population,
            config=config,
            add=add,
            prune=prune,
        )
    shown = Progress(shown=progress)

    with ExitStack() as stack:
        # A folder with results is locked before they are counted. A new one is made once the call is sound.
        is_in_use = not dry_run and (arguments.out / _paths.STATE).is_dir()
        folder = stack.enter_context(open_folder(arguments.out)) if is_in_use else None
        earlier = folder.earlier if folder else earlier_manifest(arguments.out)
        inventory = take_stock(arguments.out, earlier)
        tables = [*arguments.table_files.values(), *companion_paths(arguments.people)]
        found = find_files(paths_to_search(arguments, inventory), out=arguments.out, tables=tables)
        files = len(found.certain) + len(found.doubtful)
        if files >= MANY_FILES:
            shown.say(f"Checking {files} files")
        # After a run that did not finish, even a lone file gets a worker: it may have been what crashed.
        alone = files <= 1 and (not earlier or earlier.get("finished", False))
        alone = alone and not (add and report and len(inventory.by_id) > _FEW_PAGES)
        pool: Pool
        if isinstance(client, ProcessPool):  # The command has started its workers already.
            pool = client
        elif scheduler is not None or client is not None:
            pool = DaskPool(scheduler, client, jobs, shown.say)
        else:
            pool = local_pool(jobs, alone=alone)
        # Inside the lock, so that the workers have stopped when the folder is tidied and let go.
        with closing(pool):
            recordings = check_recordings(arguments, found, inventory, pool)
            plan = make_plan(arguments, recordings, inventory, pool)
            check_plan(arguments, plan)
            if dry_run:
                actions = forecast(plan, prune=prune)
                for line in (*plan.notices, *forecast_lines(actions)):
                    shown.say(line)
                return actions
            if not folder and (folder := stack.enter_context(open_folder(arguments.out))).has_been_claimed:
                raise FolderRefusedError(f"{out}: another run has just written there; give the command again")
            for notice in plan.notices:
                log.warning("%s", plain(notice))
            plan = replace(plan, notices=[*map(printable, table_warnings), *plan.notices])
            return carry_out(arguments, plan, folder, pool, shown, report=report)
