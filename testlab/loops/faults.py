"""Faults that cannot be repaired: some bar a cycle from being judged, others are warned of."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby
from statistics import median

import numpy as np

from testlab.arrays import Floats, Mask
from testlab.loops.cut import Span
from testlab.loops.cycle import Cycle, Shape
from testlab.loops.measure import Loop, energy
from testlab.loops.series import runs
from testlab.message import Message, say

# The longest gap that a bridge follows to within 1 % on K_eff and E, as a share of the cycle.
GAP_AT_PEAK, GAP_ON_BRANCH, GAPS_IN_ALL = 0.025, 0.05, 0.25
FEW_SAMPLES, TOO_FEW_SAMPLES = 40, 16  # in a cycle: warned of, and not judged
_FORCE_DRIFT, _DISPLACEMENT_DRIFT = 0.04, 0.02  # of the amplitude, over a run of equal cycles
_ROUNDING = 1e-12  # between the means of equal samples
_CREEP = 1.0  # mm by which small cycles under force control wander with no fault in the rig


def wired_backwards(
    displacement: Floats, force: Floats, spans: Sequence[Span], *, inertial: bool
) -> bool:
    """Whether every loop gives energy back because the force has the wrong sign.

    A lag can also make the energy negative, but leaves the stiffness positive. Where the force is
    partly `inertial`, the sign of the stiffness tells nothing.
    """
    fullness, slopes = [], []
    for span in spans[:: max(1, len(spans) // 200)]:
        part = slice(span.start, span.end + 1, max(1, (span.end - span.start) // 500))
        offset, loop = displacement[part] - displacement[part].mean(), force[part]
        box = float(np.ptp(offset) * np.ptp(loop))
        fullness.append(energy(offset, loop) / box if box else 0.0)
        slopes.append(float(np.dot(offset, loop)))
    if max(fullness, default=1.0) > 0.05:
        return False
    if inertial:
        return max(fullness) < -0.005
    # A flat slider's force has no slope to go by, but no lag can make so full a loop negative.
    return median(slopes) < 0 or min(fullness) < -0.3


def has_long_gap(loop: Loop, bridged: Mask, time: Floats, period: float) -> bool:
    """Whether too much of the loop is bridged, or plainly missing."""
    size = float(loop.displacement[loop.top] - loop.displacement[loop.bottom]) / 2
    steps = np.abs(np.diff(loop.displacement))
    longest = int(steps.argmax())
    if steps[longest] > 0.3 * size + 10 * loop.displacement_noise:
        beside = np.delete(steps[max(0, longest - 2) : longest + 3], min(longest, 2))
        if steps[longest] > 4 * beside.max():
            return True
    if not bridged.any():
        return False
    total = 0.0
    for start, stop in zip(*runs(bridged), strict=True):
        before, after = max(start - 1, 0), min(stop, len(bridged) - 1)
        farthest = float(np.abs(loop.displacement[before : after + 1]).max()) / size
        if farthest < 0.05:
            continue  # at rest, where nothing is measured
        share = float(time[after] - time[before]) / period * (stop - start) / (stop - start + 1)
        total += share
        if stop - start > 1 and share > (GAP_AT_PEAK if farthest > 0.9 else GAP_ON_BRANCH):
            return True
    return total > GAPS_IN_ALL


def flaw(loop: Loop, shape: Shape, force_limits: tuple[float, float]) -> Message | None:
    """Why a loop as logged is no evidence. `force_limits` are the extremes of the whole log."""
    force = (shape.maximum.f_pos - shape.maximum.f_neg) / 2
    if len(loop.force) <= TOO_FEW_SAMPLES:
        return say("signals.too_few_samples", least=TOO_FEW_SAMPLES)
    if np.ptp(loop.force) <= 10 * loop.force_noise and force <= 3 * loop.force_noise:
        return say("signals.no_force")
    if any(_force_clipped(loop, limit) for limit in force_limits):
        return say("signals.clipped", channel=say("signals.force"))
    if _displacement_clipped(loop, loop.top, force) or _displacement_clipped(
        loop, loop.bottom, -force
    ):
        return say("signals.clipped", channel=say("signals.displacement"))
    return None


def unphysical(shape: Shape) -> Message | None:
    """No isolator pushes the rig along or gives energy back."""
    force = min(each.f_pos - each.f_neg for each in (shape.maximum, shape.at_peak))
    if force <= 0:
        return say("signals.negative_stiffness")
    if shape.energy < -0.02 * force * (shape.d_pos - shape.d_neg):
        return say("signals.negative_energy")
    return None


def _force_clipped(loop: Loop, limit: float) -> bool:
    """Whether the force sits exactly at the log's extreme while the rig moves on."""
    pinned = np.abs(loop.force - limit) <= _ROUNDING * abs(limit)
    if np.count_nonzero(pinned) < 3:
        return False
    starts, stops = runs(pinned)
    longest = int((stops - starts).argmax())
    start, stop = int(starts[longest]), int(stops[longest])
    travel = float(np.ptp(loop.displacement[start:stop])) / float(np.ptp(loop.displacement))
    if stop - start < 3 or travel < 0.01:
        return False
    # A coarse channel also dwells on its last step, but as long as on each step before it.
    levels = len(np.unique(loop.force[max(0, 2 * start - stop) : start]))
    # Pure friction without noise is level all along the branch.
    return levels >= min(4, stop - start) and (loop.force_noise > 0 or travel < 0.5)


def _displacement_clipped(loop: Loop, peak: int, force: float) -> bool:
    """Whether the force still climbs while the displacement sits exactly at its peak."""
    pinned = np.flatnonzero(np.abs(loop.displacement / loop.displacement[peak] - 1) <= _ROUNDING)
    if len(pinned) < 3 or pinned[-1] - pinned[0] >= len(pinned):
        return False
    # A smooth peak is tied too, in a coarse channel, but it is not reached at speed.
    approach = loop.displacement[max(0, pinned[0] - len(pinned))] / loop.displacement[peak]
    if approach > 0.99:
        return False
    climb = float((np.sign(force) * (loop.force[pinned] - loop.force[pinned[0]])).max())
    return climb > 0.015 * abs(force) + 6 * loop.force_noise


def drift_notes(cycles: Sequence[Cycle], displacement_noise: float) -> list[Message]:
    """Warnings for a zero that wanders over a run of cycles of one amplitude."""
    notes = []
    for run in _equal_runs(cycles):
        one, last = run[0], run[-1]
        force = (last.f_pos + last.f_neg - one.f_pos - one.f_neg) / 2
        displacement = (last.d_pos + last.d_neg - one.d_pos - one.d_neg) / 2
        where = {"first": one.number, "last": last.number}
        if abs(force) > _FORCE_DRIFT * abs(one.force_amplitude):
            notes.append(say("signals.force_drift", drift=force, **where))
        allowed = max(_DISPLACEMENT_DRIFT * one.amplitude, _CREEP) + 4 * displacement_noise
        if abs(displacement) > allowed:
            notes.append(say("signals.displacement_drift", drift=displacement, **where))
    return notes


def _equal_runs(cycles: Sequence[Cycle]) -> list[list[Cycle]]:
    numbers, current = [], 0
    for before, cycle in zip([None, *cycles], cycles, strict=False):
        same = before and cycle.continues and abs(cycle.amplitude / before.amplitude - 1) < 0.05
        current += not same
        numbers.append(current)
    grouped = groupby(zip(numbers, cycles, strict=True), key=lambda item: item[0])
    return [run for _, items in grouped if len(run := [cycle for _, cycle in items]) > 1]
