"""Log -> Analysis: clean, cut, correct and measure."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from testlab.arrays import Floats, Mask
from testlab.errors import InputError
from testlab.logs.log import Log, Source
from testlab.loops import faults
from testlab.loops.clean import Signals, clean, row_range
from testlab.loops.cut import Cuts, Span, cut
from testlab.loops.cycle import Cycle, Load, Method
from testlab.loops.hold import Hold, longest_hold
from testlab.loops.measure import Loop, energy, measure, outline
from testlab.loops.noise import displacement_noise, scatter
from testlab.loops.path import moving_time
from testlab.loops.rig import Rig, own_force, without_lag
from testlab.loops.series import highest
from testlab.message import Message, ranges, say


@dataclass(frozen=True)
class Analysis:
    """All that is kept of a log once its samples are let go."""

    source: Source
    samples: int
    cycles: tuple[Cycle, ...]
    notes: tuple[Message, ...]
    hold: Hold | None = None


@dataclass(frozen=True, eq=False)
class _Record:
    """A cleaned log that has both channels, ready to have its cycles measured."""

    signals: Signals
    displacement: Floats
    force: Floats
    aligned_force: Floats  # with the lag taken out
    bridged: Mask
    force_limits: tuple[float, float]
    noise: tuple[float, float, float]  # of displacement, force and axial load
    rig: Rig


def analyse(
    log: Log,
    method: Method = Method(),
    rig: Rig = Rig(),
    *,
    hold_load: float | None = None,
    empty: bool = False,
) -> Analysis:
    """The complete cycles of a log, and its longest compression at `hold_load` or more.

    The axial load keeps the file's sign. An `empty` log is a run of the rig with no specimen.
    """
    signals = clean(log)
    notes = [*log.notes, *signals.notes]
    cuts, cycles = Cuts((), ()), list[Cycle]()
    if signals.displacement is not None and signals.force is not None:
        if rig.needs_time and signals.time is None:
            raise InputError(
                "the rig's mass and lag cannot be corrected for without time",
                "Give the time channel or the sample rate",
                log.source.name,
            )
        noise = displacement_noise(signals.displacement)
        cuts = cut(signals.displacement, noise)
        force = signals.force
        if _wired_backwards(signals.displacement, force, cuts.cycles, empty or rig.mass > 0):
            force = -force
            notes.append(say("signals.reversed"))
        record = _record(signals, signals.displacement, force, noise.levels[0], rig)
        cycles, more = _measure_all(record, cuts.cycles, method)
        notes += [*_leftover_notes(cuts, signals), *more]
    hold = None if hold_load is None else longest_hold(signals, cuts.cycles, hold_load)
    if not cycles and hold is None:
        notes.append(say("signals.no_cycles"))
    return Analysis(log.source, len(log.rows), tuple(cycles), tuple(notes), hold)


def in_compression(analysis: Analysis, sign: float) -> Analysis:
    """The analysis with its axial loads multiplied by `sign`, which is 1 or −1."""
    if sign > 0:
        return analysis
    cycles = (replace(c, load=c.load and c.load.reversed()) for c in analysis.cycles)
    return replace(analysis, cycles=tuple(cycles))


def largest_load(analysis: Analysis) -> float:
    """The mean axial load of greatest size, with its sign: that sign is compression."""
    return max((c.load.mean for c in analysis.cycles if c.load), key=abs, default=0.0)


def _wired_backwards(
    displacement: Floats, force: Floats, spans: Sequence[Span], inertial: bool
) -> bool:
    """Whether every loop gives energy back. Inertia alone can turn the stiffness negative."""
    damping, stiff = [], 0
    for span in spans[:: max(1, len(spans) // 200)]:
        part = slice(span.start, span.end + 1, max(1, (span.end - span.start) // 500))
        box = span.amplitude * float(np.ptp(force[part]))
        damping.append(energy(displacement[part], force[part]) / box if box else 0.0)
        stiff += (
            1
            if np.dot(displacement[part] - span.rest, force[part] - force[part].mean()) > 0
            else -1
        )
    if max(damping, default=1.0) > 0.1:
        return False
    # A flat slider's force has no slope to go by, but no lag can make so full a loop negative.
    return stiff < 0 or min(damping) < (-0.02 if inertial else -0.6)


def _record(
    signals: Signals, displacement: Floats, force: Floats, noise: float, rig: Rig
) -> _Record:
    bridged = np.zeros(len(force), dtype=bool)
    for role, patch in signals.patches:
        if role != "axial":
            bridged[patch.start : patch.stop] = True
    return _Record(
        signals,
        displacement,
        force,
        force if signals.time is None else without_lag(signals.time, force, rig.lag),
        bridged,
        (float(force.min()), float(force.max())),
        (noise, scatter(force), 0.0 if signals.axial is None else scatter(signals.axial)),
        rig,
    )


def _measure_all(
    record: _Record, spans: Sequence[Span], method: Method
) -> tuple[list[Cycle], list[Message]]:
    cycles: list[Cycle] = []
    notes, sparse, flawed = [], [], defaultdict(list)
    before = None
    for number, span in enumerate(spans, 1):
        cycle = _measure_one(record, span, number, _follows(record.signals.time, before, span))
        before = span if cycle else None
        if cycle is None:
            rows = row_range(record.signals.rows, span.start, span.end)
            notes.append(say("signals.long_gap", cycle=number, rows=rows))
            continue
        cycles.append(replace(cycle, method=method))
        if cycle.flaw:
            flawed[cycle.flaw].append(number)
        elif span.end - span.start < faults.FEW_SAMPLES:
            sparse.append(number)
    notes += [say("signals.flawed", cycles=ranges(at), why=why) for why, at in flawed.items()]
    if sparse:
        notes.append(say("signals.few_samples", cycles=ranges(sparse), least=faults.FEW_SAMPLES))
    return cycles, notes + faults.drift_notes(cycles, record.noise[0])


def _measure_one(record: _Record, span: Span, number: int, continues: bool) -> Cycle | None:
    """None for a cycle with a gap too long to bridge."""
    part, signals = slice(span.start, span.end + 1), record.signals
    offset = record.displacement[part] - span.rest
    peaks = (int(offset.argmax()), int(offset.argmin()))
    loop = Loop(offset, record.force[part], *peaks, *record.noise[:2])
    time = None if signals.time is None else signals.time[part]
    if time is not None and time[-1] <= time[0]:
        time = None
    clock = np.arange(float(len(offset))) if time is None else time
    moving = moving_time(loop.along, clock)
    if faults.has_long_gap(loop, record.bridged[part], clock / moving.sum()):
        return None
    period = None if time is None else float(moving.sum())
    load = _load(record, part, moving)
    shape, uncorrected = measure(loop), None
    flaw = faults.flaw(loop, shape, record.force_limits)
    if record.rig != Rig():
        own = own_force(record.rig, loop, time, period, load.mean if load else None)
        if isinstance(own, Message):
            flaw = flaw or own
        else:
            share = record.rig.specimens
            force = (record.aligned_force[part] - own) / share
            loop = replace(loop, force=force, force_noise=loop.force_noise / share)
            shape, uncorrected = measure(loop), shape
    rows = (int(signals.rows[span.start]), int(signals.rows[span.end]))
    flaw = flaw or faults.unphysical(shape)
    return Cycle(number, rows, shape, period, load, continues, outline(loop), flaw, uncorrected)


def _load(record: _Record, part: slice, moving: Floats) -> Load | None:
    """None if there is no axial channel, or it has no reading over much of the cycle."""
    if record.signals.axial is None:
        return None
    axial, noise = record.signals.axial[part], record.noise[2]
    unread = sum(
        max(0, min(patch.stop, part.stop) - max(patch.start, part.start))
        for role, patch in record.signals.patches
        if role == "axial" and patch.fault != "spike"
    )
    if unread > faults.GAPS_IN_ALL * len(axial):
        return None
    mean = float(np.dot(moving, axial[1:] + axial[:-1]) / (2 * moving.sum()))
    return Load(mean, -highest(-axial, noise), highest(axial, noise))


def _follows(time: Floats | None, before: Span | None, span: Span) -> bool:
    """Whether the motion carries on from one cycle's last peak to the next one's first."""
    if before is None:
        return False
    peaks = np.array(sorted((before.top, before.bottom, span.top, span.bottom)))
    one, between, other = np.diff(peaks if time is None else time[peaks])
    return bool(between <= 1.6 * (one + other) / 2)


def _leftover_notes(cuts: Cuts, signals: Signals) -> list[Message]:
    halves = list(cuts.leftovers)
    if len(halves) > 1 and not halves[-1].whole and halves[-1].start - halves[-2].end <= 1:
        last = halves.pop()  # with the half before it, it makes one unfinished cycle
        halves[-1] = replace(last, start=halves[-1].start)
    return [
        say(
            "signals.lone_half" if half.whole else "signals.cut_short",
            rows=row_range(signals.rows, half.start, half.end),
            peak=half.height,
        )
        for half in halves
    ]
