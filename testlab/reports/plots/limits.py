"""The limits that a check put on each of its cycles.

A check keeps only those of the cycle nearest out. The others' are found again here, and are
trusted only if they give the ratios that the check found.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import fmean

from testlab.campaign.campaign import TypePlan
from testlab.campaign.tested import TestedUnit
from testlab.loops.cycle import Cycle
from testlab.properties.nominal import own_reference, specified
from testlab.properties.values import Quantity
from testlab.standards.check import Check
from testlab.standards.specimens import value

_ROUNDING = 1e-9


@dataclass(frozen=True)
class Allowed:
    cycle: Cycle
    lower: float | None
    upper: float | None
    exceeded: bool


def allowed(check: Check, quantity: Quantity, unit: TestedUnit, plan: TypePlan) -> list[Allowed]:
    """Nothing for a check that is on a mean, or that reached no verdict."""
    if check.status not in ("pass", "fail") or not (check.governing and check.reference):
        return []
    values = [value(cycle, plan, quantity) for cycle in check.cycles]
    for references in _candidates(check, values, unit, plan):
        known = [
            (cycle, found, reference)
            for cycle, found, reference in zip(check.cycles, values, references, strict=True)
            if found is not None and reference
        ]
        if _agree([found / reference for _, found, reference in known], check):
            return [_scaled(check, c, found, own / check.reference) for c, found, own in known]
    return [Allowed(check.governing, check.lower, check.upper, check.status == "fail")]


def _candidates(
    check: Check, values: Sequence[float | None], unit: TestedUnit, plan: TypePlan
) -> Iterator[Sequence[float | None]]:
    """What each cycle may have been compared with."""
    done = next(each for each in unit.steps if each.step.number == check.step)
    if check.serial is None:  # the mean of the specimens, whose cycles the check lists in turn
        own = {id(cycle) for cycle in done.cycles}
        specimens = len(values) // max(sum(id(cycle) in own for cycle in check.cycles), 1)
        groups = (values[at - at % specimens :][:specimens] for at in range(len(values)))
        yield [fmean(each or 0.0 for each in group) for group in groups]
    elif check.quantity == "energy":  # a model's E at the amplitude that the cycle reached
        asked = done.step.amplitude or 0.0
        for reference in (own_reference(unit, plan, asked), specified(plan, asked)):
            if reference and reference.model:
                yield [reference.model.energy(cycle.amplitude) for cycle in check.cycles]
    else:
        yield [check.reference] * len(values)


def _agree(ratios: Sequence[float], check: Check) -> bool:
    if not ratios or check.ratios is None:
        return False
    return all(map(math.isclose, (min(ratios), max(ratios)), check.ratios))


def _scaled(check: Check, cycle: Cycle, found: float, scale: float) -> Allowed:
    lower, upper = (None if end is None else end * scale for end in (check.lower, check.upper))
    below = lower is not None and found < lower * (1 - _ROUNDING)
    above = upper is not None and found > upper * (1 + _ROUNDING)
    return Allowed(cycle, lower, upper, below or above)
