"""The simulated pendulum campaign under option B, with faults planted in devices and tests."""

from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from devices import Slider
from recorder import ENGLISH, record
from rig import Cycles, Run
from sequences import Demands, between, option_b, production_shear, shear_run

DEMANDS = Demands(
    d_m=320, d_tm=370, wind_force=40, average=1500, maximum=2750, minimum=550, compression=2200
)
T_M, SLOW, WIND = 2.25, 20.0, 8.0  # periods
PENDULUM = Slider(
    friction=0.054, rated_load=1500, heat_capacity=3000, yields=(1.2, 4.0), radius=3000
)
LOG_STARTS = (1, 2, 6, 10, 11, 12, 16, 20, 24, 28)  # the steps at which P1 begins a new log

# The planted faults. The fourth, a missing inspection, is in the project file.
SLOW_STEP = 18  # of P1, run at 1.5 T_M
OVERHEATING = replace(PENDULUM.scaled(1.02), softens_at=90)  # P2
FRICTION = {"FP-001": 0.98, "FP-002": 1.01, "FP-003": 1.4, "FP-004": 0.96, "FP-005": 0.99}


def simulate(folder: Path) -> None:
    steps = option_b(DEMANDS, T_M, SLOW, WIND)
    mistaken = steps | {SLOW_STEP: replace(steps[SLOW_STEP], period=1.5 * T_M)}
    groups = pairwise((*LOG_STARTS, len(steps) + 1))
    by_group = [_run(mistaken, first, following - 1) for first, following in groups]
    by_step = [_run(steps, number, number) for number in steps]
    record("P1", PENDULUM.scaled(0.99), by_group, folder / "prototypes" / "P1", ENGLISH)
    record("P2", OVERHEATING, by_step, folder / "prototypes" / "P2", ENGLISH)

    shear = production_shear(DEMANDS.d_m, SLOW, DEMANDS.average)
    for serial, friction in FRICTION.items():
        run = shear_run(serial, [shear], _interval(shear))
        record(serial, PENDULUM.scaled(friction), [run], folder / "production", ENGLISH)


def _run(steps: dict[int, Cycles], first: int, last: int) -> Run:
    name = f"step-{first}" if first == last else f"step-{first}-to-{last}"
    rest = 1.5 * steps[first].period
    return shear_run(name, between(steps, first, last), _interval(steps[first]), rest)


def _interval(step: Cycles) -> float:
    return 0.016 if step.period < WIND else 0.125
