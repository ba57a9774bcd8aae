"""Carries out a plan in a locked result folder."""

from functools import partial

from actiweek._log import log
from actiweek._parallel.local import InProcessPool, Pool
from actiweek._run._arguments import RunArguments
from actiweek._run._gather import TableWriter
from actiweek._run._planning.account import closing_count, set_aside_lines
from actiweek._run._planning.planned import Plan, PlannedInput
from actiweek._run._progress import MANY_FILES, Progress
from actiweek._run._record import input_entry, unfinished_manifest
from actiweek._run._report import draw_person, remove_outdated_report, write_report
from actiweek._run._resume.checkpoints import is_done
from actiweek._run._resume.folder import ResultFolder
from actiweek._run._resume.set_aside import ResultStore
from actiweek._run._sample import estimate_cohort
from actiweek._run._task import Analysis, analyse
from actiweek._run._unused_settings import unused_settings
from actiweek.cohort import _paths
from actiweek.cohort._manifest import Manifest, write_manifest
from actiweek.cohort._results import Results


def carry_out(
    arguments: RunArguments, plan: Plan, folder: ResultFolder, pool: Pool, progress: Progress, *, report: bool
) -> Results:
    store = ResultStore(folder, plan.inventory)
    folder.check_tables()  # Now too, and not only after hours of analysis.
    folder.claim(plan.files())
    store.migrate()
    manifest = unfinished_manifest(arguments, plan)
    write_manifest(arguments.out, manifest)
    _arrange(plan, folder, store)
    _analyse_what_is_due(arguments, plan, folder, pool, progress, report=report)
    _settle(plan, store)
    results = Results._of(arguments.out, _write_tables(arguments, plan, folder, manifest, progress))
    for warning in unused_settings(arguments.settings, results):
        log.warning("%s", warning)
        results.info["warnings"].append(warning)
    if report:
        write_report(results, folder, pool, progress)
    else:
        remove_outdated_report(results, folder)
    write_manifest(arguments.out, results.info)
    # Last, so that a run that goes wrong deletes nothing.
    absent = plan.absent_ids()
    if arguments.prune:
        store.prune(absent)
    for line in set_aside_lines(plan):
        progress.say(line)
    progress.say(closing_count(plan, pruned=len(absent) if arguments.prune else None))
    return results


def _arrange(plan: Plan, folder: ResultFolder, store: ResultStore) -> None:
    """Leave in place, or bring back, the results that are kept. Set all others aside."""
    store.tidy()
    names = {input.kept: input.name for input in plan.people() if input.kept}
    for result in plan.inventory:
        if result.name not in (None, names.get(result)):
            store.set_aside(result)
    folder.remove_all_but(plan.files())
    for input in plan.people():
        _put_in_place(input, store)


def _put_in_place(input: PlannedInput, store: ResultStore) -> None:
    if input.kept and input.origin:
        store.put_in_place(input.kept, input.name, input.origin)


def _analyse_what_is_due(
    arguments: RunArguments, plan: Plan, folder: ResultFolder, pool: Pool, progress: Progress, *, report: bool
) -> None:
    inputs = {input.id: input for input in plan.inputs if input.task}
    refused = [input for input in plan.inputs if input.failure]
    due = [input.task for input in plan.inputs if input.task]
    if kept := len(plan.people()) - len(due):
        progress.say(f"Up to date from an earlier run: {kept} of {len(plan.inputs)}")

    draw_page = partial(draw_person, arguments.recorded_settings()) if report else None
    analysis = Analysis(arguments.portable_settings(), arguments.model_sha256, folder.token, draw_page)
    # Threads that are already decoding cannot be sent to another process.
    prefetched = arguments.prefetched if isinstance(pool, InProcessPool) else None
    for input in refused:
        progress.say(f"Failed: {input.file}: {input.failure}")
    with progress.counting("Analysing", len(refused) + len(due), failed=len(refused)) as count:
        for task, failure in pool.map(partial(analyse, analysis, prefetched=prefetched), due, len(due)):
            input = inputs[task.person.id]
            # If only the page went wrong, the results stand.
            if failure and not is_done(folder.path, task.name, task.key):
                input.failure = str(failure)
                progress.say(f"Failed: {input.file}: {input.failure}")
                folder.remove(_paths.person_files(task.name))
            count(bool(input.failure))


def _settle(plan: Plan, store: ResultStore) -> None:
    """Bring back the earlier results of those whose new file failed."""
    done = {input.id for input in plan.people()}
    for input in plan.people():
        store.drop_if_remade(input.id, input.key)
    for id, fallback in plan.fallbacks.items():
        if id not in done:
            _put_in_place(fallback, store)
            plan.inputs.append(fallback)
    plan.inputs.sort(key=lambda input: (input.id, input.file))


def _write_tables(
    arguments: RunArguments, plan: Plan, folder: ResultFolder, manifest: Manifest, progress: Progress
) -> Manifest:
    """Return the finished run's manifest."""
    if len(plan.inputs) >= MANY_FILES:
        progress.say("Writing the tables")

    def check_folder() -> None:
        folder.token.check()
        folder.check_tables()

    writer = TableWriter(folder.path, plan.people(), plan.tables)
    written, statuses = writer.write(
        failures=[(input.id, input.file, input.failure) for input in plan.inputs if input.failure],
        carried=plan.carried,
        by=plan.by,
        estimate=partial(estimate_cohort, arguments, plan),
        before_replacing=check_folder,
    )
    entries = [input_entry(input, plan.method) for input in plan.inputs]
    for input, entry in zip(plan.inputs, entries, strict=True):
        if not input.failure:
            entry |= {"status": statuses[input.id], "timezone": writer.timezones[input.id]}
    return manifest | {"finished": True, "inputs": entries} | written
