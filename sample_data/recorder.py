"""The simulated data acquisition: adds the sensors' errors to a history and writes the log."""

import zlib
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.random import RandomState

from devices import Device
from rig import Array, Run, perform

SEED = 31

# By column: time (s), displacement (mm), lateral force (kN), axial load (kN).
NOISE = np.array([0.0, 0.015, 0.15, 2.0])
ZERO_OFFSET = np.array([0.0, 0.15, 0.6, 3.0])


@dataclass(frozen=True)
class Dialect:
    notice: str
    headers: tuple[str, str, str, str]
    separator: str
    decimal_mark: str


SPANISH = Dialect(
    "# Datos simulados: no proceden de un ensayo real",
    ("Tiempo (s)", "Desplazamiento (mm)", "Fuerza lateral (kN)", "Carga axial (kN)"),
    separator=";",
    decimal_mark=",",
)
ENGLISH = Dialect(
    "# Simulated data: not from a real test",
    ("Time (s)", "Displacement (mm)", "Lateral force (kN)", "Axial load (kN)"),
    separator=",",
    decimal_mark=".",
)


def chance(label: str) -> RandomState:
    """Random numbers of one specimen's own, so that changing it changes no other's logs.

    RandomState, because numpy promises that its stream is the same in every release.
    """
    return RandomState([SEED, zlib.crc32(label.encode())])


def record(
    serial: str, device: Device, runs: Iterable[Run], folder: Path, dialect: Dialect
) -> None:
    """Test one specimen and write a log for each run."""
    rng = chance(serial)
    for run, history in perform(device, runs, rng):
        write_lines(folder / f"{run.name}.csv", _lines(_measured(history, rng), run, dialect))


def write_lines(path: Path, lines: Iterable[str]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("\n".join(lines) + "\n", encoding="utf-8", newline="\n")


def _measured(history: Array, rng: RandomState) -> Array:
    offsets: Array = ZERO_OFFSET * rng.uniform(-1, 1, len(ZERO_OFFSET))
    noise: Array = NOISE * rng.standard_normal(history.shape)
    return history + offsets + noise


def _lines(samples: Array, run: Run, dialect: Dialect) -> list[str]:
    """The printed digits are the sensors' resolution."""
    clock_digits = len(f"{run.interval:g}".partition(".")[2])
    row = dialect.separator.join([f"{{:.{clock_digits}f}}", "{:z.2f}", "{:z.1f}", "{:z.0f}"])
    rows = (row.format(*sample).replace(".", dialect.decimal_mark) for sample in samples.tolist())
    return [dialect.notice, dialect.separator.join(dialect.headers), *rows]
