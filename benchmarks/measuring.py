"""The best of several timings, taken in turns so that both sides meet the same disturbances."""

from __future__ import annotations

import subprocess
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import ClassVar

import psutil


@dataclass(frozen=True)
class Row:
    HEADER: ClassVar = (
        "| Work | Against | testlab | Other | Ratio | At most |\n|---|---|--:|--:|--:|--:|"
    )

    work: str
    against: str
    ours: float
    theirs: float
    target: float
    unit: str = "s"

    def __str__(self) -> str:
        ratio, places = self.ours / self.theirs, 2 if self.unit == "s" else 0
        amounts = (f"{amount:.{places}f} {self.unit}" for amount in (self.ours, self.theirs))
        target = f"{self.target:.2g}" + (" (missed)" if ratio > self.target else "")
        return f"| {' | '.join((self.work, self.against, *amounts, f'{ratio:.2f}', target))} |"


def best_in_process(*works: Callable[[], object], repeats: int = 5) -> list[float]:
    def timed(work: Callable[[], object]) -> float:
        start = time.perf_counter()
        work()
        return time.perf_counter() - start

    turns = [[timed(work) for work in works] for _ in range(repeats)]
    return [min(times) for times in zip(*turns, strict=True)]


def best_processes(*commands: Sequence[str], repeats: int) -> list[float]:
    runs = (partial(subprocess.run, each, capture_output=True, check=True) for each in commands)
    return best_in_process(*runs, repeats=repeats)


def peak_megabytes(command: Sequence[str]) -> float:
    """Of a process and its workers together. Watching slows them, so this run is not timed."""
    process, peak = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL), 0
    while process.poll() is None:
        with suppress(psutil.Error):
            family = [process, *process.children(recursive=True)]
            peak = max(peak, sum(member.memory_info().rss for member in family))
        time.sleep(0.01)
    if process.returncode:
        raise RuntimeError(f"{command} ended with status {process.returncode}")
    return peak / 1e6
