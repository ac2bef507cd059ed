"""A type's production units: against their band, and by date."""

from __future__ import annotations

import datetime
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from testlab.properties.lot import Delivered, Scatter
from testlab.properties.of_type import TypeProperties
from testlab.properties.values import Quantity
from testlab.reports.plots import style
from testlab.reports.plots.chart import (
    Axis,
    Band,
    Chart,
    Heading,
    Panel,
    Row,
    Stretch,
    Typeset,
    around,
    drawn,
    heights,
    points,
)
from testlab.reports.plots.labels import phrase, quantity_axis, scaling_notes
from testlab.reports.plots.style import Style
from testlab.reports.words import Words
from testlab.standards.check import Check, nearest_out
from testlab.standards.delivery import EFFECTIVE

Checks = Mapping[str, Sequence[Check]]  # of the production units that count, by serial

_MOST_ON_AXIS = 48  # serials
_MOST_NAMED = 30


@dataclass(frozen=True)
class _Reading:
    """One quantity of one unit. If its test was run twice, the result that is nearest out."""

    unit: Delivered
    value: float
    check: Check | None

    @property
    def failed(self) -> bool:
        return self.check is not None and self.check.status == "fail"

    @property
    def undecided(self) -> bool:
        return self.check is not None and self.check.status == "incomplete"

    @property
    def limits(self) -> tuple[float | None, float | None]:
        return (self.check.lower, self.check.upper) if self.check else (None, None)


def _reading(unit: Delivered, quantity: Quantity, checks: Checks) -> _Reading:
    own = [c for c in checks[unit.serial] if c.quantity == quantity and c.value is not None]
    check = nearest_out(own) if own else None
    return _Reading(unit, (check.value if check else unit.values.get(quantity)) or 0.0, check)


def _sized(look: Style, count: int) -> Style:
    return replace(look, size=3.6 if count <= 60 else 2.4 if count <= 500 else 1.5)


def lot_chart(kind: TypeProperties, checks: Checks, words: Words) -> Chart | None:
    units = kind.lot.units
    if not units:
        return None
    readings = {q: [_reading(unit, q, checks) for unit in units] for q in EFFECTIVE}
    x = _unit_axis(units, words)
    above = replace(x, label="", numbered=False)
    rows = tuple(
        Row((_lot_panel(readings[q], q, x if q == EFFECTIVE[-1] else above, words),), 3.6)
        for q in EFFECTIVE
    )
    by_unit = zip(*readings.values(), strict=True)
    failed = [each[0].unit.serial for each in by_unit if any(one.failed for one in each)]
    heading = Heading(
        words("plots.lot_title", type=kind.plan.name), words("plots.unit_count", count=len(units))
    )
    return Chart(heading, rows, (*_failure_notes(failed, words), *scaling_notes(kind.plan, words)))


def _unit_axis(units: Sequence[Delivered], words: Words) -> Axis:
    count = len(units)
    if count > _MOST_ON_AXIS:
        return Axis((-0.01 * count, 1.01 * count + 1), words("plots.unit_number"))
    ticks = tuple(enumerate((unit.serial for unit in units), 1))
    crowded = count * (max(len(serial) for _, serial in ticks) + 1) > 90  # letters to a line
    return Axis((0.5, count + 0.5), ticks=ticks, turned=crowded)


def _lot_panel(readings: Sequence[_Reading], quantity: Quantity, x: Axis, words: Words) -> Panel:
    placed, count = list(enumerate(readings, 1)), len(readings)
    nominal = [
        (at + side, found)
        for at, each in placed
        if each.unit.nominal and (found := each.unit.nominal.get(quantity))
        for side in (-0.5, 0.5)
    ]
    rest = [(at, each.value) for at, each in placed if not (each.failed or each.undecided)]
    undecided = [(at, each.value) for at, each in placed if each.undecided]
    failed = [(at, each.value, each.unit.serial) for at, each in placed if each.failed]
    series = drawn(
        points(words("plots.nominal"), style.NOMINAL, nominal),
        points(words("plots.unit_mean"), _sized(style.POINT, count), rest),
        points(words("plots.undecided"), _sized(style.UNJUDGED, count), undecided),
        points(words("plots.outside"), style.OUTSIDE, ((at, y) for at, y, _ in failed)),
    )
    stretches = tuple(_stretches(readings))
    bands = (Band(words("plots.allowed"), style.LIMITS, stretches),) if stretches else ()
    y = quantity_axis(quantity, around(heights(series, bands)), words)
    return Panel(x, y, series, bands, names=tuple(failed) if len(failed) <= _MOST_NAMED else ())


def _stretches(readings: Sequence[_Reading]) -> Iterator[Stretch]:
    start = 0.5
    for limits, alike in groupby(readings, lambda each: each.limits):
        stop = start + len(list(alike))
        if limits != (None, None):
            yield Stretch(start, stop, *limits)
        start = stop


def _failure_notes(serials: Sequence[str], words: Words) -> tuple[str, ...]:
    if not serials:
        return ()
    key = "plots.failed_units" if len(serials) <= _MOST_NAMED else "plots.failed_units_and_more"
    return (words(key, serials=tuple(serials[:_MOST_NAMED]), more=len(serials) - _MOST_NAMED),)


def run_chart(kind: TypeProperties, checks: Checks, words: Words) -> Chart | None:
    """Each unit's ratio to the nominal, by the date of its test."""
    dates = [unit.date for unit in kind.lot.units if unit.date]
    if not dates or not kind.lot.scatter:
        return None
    x = _date_axis(min(dates), max(dates), words)
    above, last = replace(x, label="", numbered=False), list(kind.lot.scatter)[-1]
    rows = tuple(
        Row((_run_panel(kind, quantity, checks, x if quantity == last else above, words),), 2.4)
        for quantity in kind.lot.scatter
    )
    undated = len(kind.lot.units) - len(dates)
    notes = (words("plots.undated", count=undated),) if undated else ()
    return Chart(Heading(words("plots.run_title", type=kind.plan.name)), rows, notes)


def _date_axis(first: datetime.date, last: datetime.date, words: Words) -> Axis:
    start, days = first.toordinal(), (last - first).days
    every = max(-(-days // 6), 1)
    ticks = tuple(
        (day, datetime.date.fromordinal(day).isoformat())
        for day in range(start, start + days + 1, every)
    )
    margin = 0.05 * days or 1.0
    return Axis((start - margin, start + days + margin), words("plots.date"), ticks=ticks)


def _run_panel(
    kind: TypeProperties, quantity: Quantity, checks: Checks, x: Axis, words: Words
) -> Panel:
    scatter, trend = kind.lot.scatter[quantity], kind.lot.scatter[quantity].trend
    dated = [
        (unit.date.toordinal(), ratio, _reading(unit, quantity, checks))
        for unit in kind.lot.units
        if unit.date and (ratio := unit.ratio(quantity)) is not None
    ]
    ends = [(trend.start, trend.at_start), (trend.end, trend.at_end)] if trend else []
    # A unit may have failed on an earlier run than the one whose ratio is shown.
    out = [each.failed and each.value == each.unit.values.get(quantity) for *_, each in dated]
    inside, outside = (
        [each[:2] for each, failed in zip(dated, out, strict=True) if failed == wanted]
        for wanted in (False, True)
    )
    look = _sized(style.SKY_POINT if len(dated) > 60 else style.POINT, len(dated))
    series = drawn(
        points(words("plots.unit_mean"), look, inside),
        points(words("plots.lot_mean"), style.MEAN, ((end, scatter.mean) for end in x.span)),
        points(words("plots.trend"), style.TREND, ((day.toordinal(), y) for day, y in ends)),
        points(words("plots.outside"), style.OUTSIDE, outside),
    )
    bands = tuple(_run_bands([each.check for *_, each in dated], scatter, x, words))
    label = phrase(words, "to_nominal", name=words(f"names.{quantity}"))
    y = Axis(around([1.0, *heights(series, bands)]), label)
    return Panel(x, y, series, bands, _summary(quantity, scatter, words))


def _run_bands(
    checks: Sequence[Check | None], scatter: Scatter, x: Axis, words: Words
) -> Iterator[Band]:
    check = next((each for each in checks if each), None)
    if check and check.lower and check.upper and check.reference:
        limits = Stretch(*x.span, check.lower / check.reference, check.upper / check.reference)
        yield Band(words("plots.allowed"), style.LIMITS, (limits,))
    if scatter.interval:
        yield Band(words("plots.interval"), style.INTERVAL, (Stretch(*x.span, *scatter.interval),))


def _summary(quantity: Quantity, scatter: Scatter, words: Words) -> Typeset:
    parts = [words("plots.mean_is", name=words(f"names.{quantity}"), mean=scatter.mean)]
    if scatter.deviation is not None:
        parts.append(words("plots.deviation_is", deviation=scatter.deviation))
    if trend := scatter.trend:
        key = "plots.drifts" if trend.significant else "plots.steady"
        parts.append(words(key, start=trend.at_start, end=trend.at_end))
    return Typeset("; ".join(parts))
