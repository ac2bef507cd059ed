"""Catches the commonest filing mistake: one log filed as two tests."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from testlab.campaign.logbook import Bundle, Logged
from testlab.campaign.project import Unit
from testlab.message import Message, say


def without_copies(units: Sequence[Unit], bundles: Sequence[Bundle]) -> list[Bundle]:
    """The bundles, with no log standing as evidence twice.

    A log shared by two units that are no declared pair shows neither to have been tested, since
    nothing tells whose it is. A copy within one unit counts once.
    """
    holders = defaultdict(list)
    for unit, bundle in zip(units, bundles, strict=True):
        for log in bundle.logs:
            if unit.counts:
                holders[_identity(log)].append((unit, log.name))
    return [_checked(unit, bundle, holders) for unit, bundle in zip(units, bundles, strict=True)]


def _identity(log: Logged) -> bytes | str:
    """Steady compressions that were computed are all alike, so only their name tells them apart."""
    return log.name if log.noiseless and not log.analysis.cycles else log.fingerprint


def _checked(
    unit: Unit, bundle: Bundle, holders: dict[bytes | str, list[tuple[Unit, str]]]
) -> Bundle:
    logs: list[Logged] = []
    problems = list(bundle.problems)
    for log in bundle.logs:
        strangers = (
            (other, name)
            for other, name in holders.get(_identity(log), ())
            if other.serial not in (unit.serial, unit.pair) or other.role != unit.role
        )
        twins = (each for each in logs if each.fingerprint == log.fingerprint)
        if unit.counts and (shared := next(strangers, None)):
            other, name = shared
            problems.append(
                say("campaign.shared_log", log=log.name, serial=other.serial, other=name)
            )
            logs.append(_barred(log, say("campaign.not_its_own")))
        elif (twin := next(twins, None)) and (twin.name == log.name or not log.noiseless):
            logs.append(_emptied(log, say("campaign.copied_log", other=twin.name)))
        else:
            logs.append(log)
    return Bundle(tuple(logs), tuple(problems))


def _barred(log: Logged, flaw: Message) -> Logged:
    """Its cycles are still listed, and are no evidence."""
    cycles = tuple(replace(cycle, flaw=flaw) for cycle in log.analysis.cycles)
    return replace(log, analysis=replace(log.analysis, cycles=cycles, pushes=(), hold=None))


def _emptied(log: Logged, note: Message) -> Logged:
    return replace(
        log, analysis=replace(log.analysis, cycles=(), pushes=(), hold=None, notes=(note,))
    )
