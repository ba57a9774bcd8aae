"""The one way through: a person's files to their tables, stage by stage."""

from collections.abc import Callable, Iterator

import polars as pl

from actiweek._allocator import release_free_memory
from actiweek._errors import ReadError, reading
from actiweek.signal._grid import calibrate_to_gravity
from actiweek.week._analysed import Analysed
from actiweek.week._diary import SLEEP
from actiweek.week._energy.estimate import estimate_energy
from actiweek.week._faults.broken_sensor import find_faults, without_faults
from actiweek.week._join.blocks import Block, plan_blocks
from actiweek.week._join.device import Device
from actiweek.week._join.events_export import EventsExport
from actiweek.week._join.raw_device import RawDevice
from actiweek.week._nights import nights_of, rest_at_the_wrist
from actiweek.week._observation.activity import default_model
from actiweek.week._observation.from_events import observe_events
from actiweek.week._observation.from_samples import SampleFindings
from actiweek.week._observation.heart_rate import classify
from actiweek.week._observation.observed import Observed
from actiweek.week._observation.overlay import overlaid
from actiweek.week._results.block_tables import tabulate_block
from actiweek.week._results.second_columns import SecondColumns
from actiweek.week._results.summarise import summarise
from actiweek.week._wear.stillness import measure_movement
from actiweek.week._wear.wear import find_wear
from actiweek.week._wearer import Wearer
from actiweek.week._week import Week


def process_person(wearer: Wearer, store: Callable[[SecondColumns], None] | None = None) -> Week:
    """Arrays per second, then the tables that add it up.

    If there is a `store`, it is given each block's seconds, and the result has none.
    """
    frames, tables = [], []
    for block in analysed_blocks(wearer):
        if not store:
            release_free_memory()  # Polars has its own allocator, and cannot use what the samples took.
        rows = block.to_rows(wearer.settings.energy)
        kept = SecondColumns.of(block, rows)
        if store:
            store(kept)
        frames.append(pl.DataFrame(schema=kept.schema) if store else kept.to_frame())
        tables.append(tabulate_block(block, rows, wearer))
        del block, rows, kept
    return summarise(pl.concat(frames), tables, wearer)


def analysed_blocks(wearer: Wearer) -> Iterator[Analysed]:
    """At least one. Let go of each before taking the next, or two are in memory at once."""
    blocks = 0
    for block in plan_blocks(wearer.opened.devices, wearer.timeline):
        if blocks:
            release_free_memory()
        if analysed := _analyse(block, wearer):
            blocks += 1
            yield analysed
            del analysed
    if not blocks:
        with reading(wearer.opened.devices[0].path):
            raise ReadError(
                "it has no data in the period to be analysed; check the start, the end and the device"
            )


def _analyse(block: Block, wearer: Wearer) -> Analysed | None:
    """Each device on its own; then the join, the nights, the corrections and sleep."""
    parts = [part for device in block.devices if (part := _observe(device, block, wearer))]
    if not parts:
        return None
    observed, rules = overlaid(parts), wearer.settings.energy
    start_s = observed.timeline.start_s
    corrections = wearer.corrections.since(start_s)
    wrist = rest_at_the_wrist(observed, wearer.settings, corrections)
    nights = nights_of(observed, wearer.settings, wearer.diary.since(start_s).spans(SLEEP), wrist)
    analysed = Analysed.of(observed, nights, block.kept, rules).corrected(corrections)
    analysed = analysed.with_sleep(wrist)
    del parts, observed  # They hold the samples, which are most of a block's memory.
    return analysed.at_rest_in_bed(rules)


def _observe(device: Device, block: Block, wearer: Wearer) -> Observed | None:
    with reading(device.path):
        if isinstance(device, EventsExport):
            return observe_events(device, block, wearer)
        assert isinstance(device, RawDevice)
        return observe_samples(device, block, wearer)


def observe_samples(device: RawDevice, block: Block, wearer: Wearer) -> Observed | None:
    """Grid, faults, calibration, non-wear, activity, then steps and MET. The wrist has no model."""
    settings, location = wearer.settings, wearer.settings.location
    settings.energy.method_at(location)  # A method that does not suit is refused before more work.
    if not (signal := device.resample(block.window)):
        return None
    timeline = device.timeline_of(signal)
    if not (study := device.study_within(timeline.span(signal.seconds), block.kept)):
        return None
    diary, corrections = wearer.diary.since(timeline.start_s), wearer.corrections.since(timeline.start_s)

    faults = find_faults(signal, location)
    signal = without_faults(signal, faults)
    signal = calibrate_to_gravity(signal) if settings.calibrate else signal
    movement = measure_movement(signal.recorded, signal.means_g, signal.sds_g)
    wear = find_wear(signal, movement, study, diary, settings.wear, location)
    wear = wear.with_worn(corrections.marks(signal.seconds).worn) if corrections.rows else wear

    model = wearer.model or default_model(settings)
    activity = (
        classify(model, signal, timeline, wear.worn, diary.hints(signal.seconds), wearer) if model else None
    )
    trunk = None
    if wearer.trunk and activity:
        from actiweek.week._trunk.together import ThighFindings, with_trunk  # Few studies need it.

        thigh = ThighFindings(signal, timeline, wear.worn, activity)
        activity, trunk = with_trunk(thigh, wearer.trunk, wearer.extent, settings)
    energy = estimate_energy(
        signal, activity, worn=wear.worn, person=wearer.person, location=location, rules=settings.energy
    )
    return SampleFindings(signal, timeline, faults, movement, wear, activity, energy, trunk).to_observed(
        model, settings
    )
