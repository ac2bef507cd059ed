"""Motions and loops whose properties are known in closed form."""

from dataclasses import dataclass

import numpy as np

from testlab.logs.log import Log, Source
from testlab.loops.analyse import analyse


@dataclass(frozen=True)
class Ideal:
    """A bilinear isolator, with its properties written out independently of the package."""

    k_d: float = 0.64
    q_d: float = 62.0
    d_y: float = 11.0

    def k_eff(self, amplitude):
        return self.k_d + self.q_d / amplitude

    def energy(self, amplitude):
        return 4 * self.q_d * (amplitude - self.d_y)

    def beta(self, amplitude):
        return 2 * self.energy(amplitude) / (np.pi * self.k_eff(amplitude) * (2 * amplitude) ** 2)

    def force(self, displacement, steady=True):
        """A `steady` one starts as if it had been cycling; any other starts unloaded."""
        return self.k_d * displacement + self.q_d * yielded(displacement, self.d_y, steady)


LRB = Ideal()


def yielded(displacement, d_y, steady=True):
    """The hysteretic variable of a bilinear model, from −1 to 1."""
    steps = np.diff(displacement)
    moving = steps[steps != 0]
    state = float(np.sign(moving[0])) if steady and len(moving) else 0.0
    states = [state]
    for step in (steps / d_y).tolist():
        state = min(1.0, max(-1.0, state + step))
        states.append(state)
    return np.array(states)


def sine(amplitude, cycles=3, samples=400):
    return amplitude * np.sin(2 * np.pi * np.arange(round(cycles * samples)) / samples)


def triangle(amplitude, cycles=3, samples=400):
    return amplitude * 2 / np.pi * np.arcsin(sine(1.0, cycles, samples))


def rest(samples=300):
    return np.zeros(samples)


def motion(*pieces):
    """The pieces one after another, and the last sample back at rest."""
    return np.concatenate([*pieces, [0.0]])


def noisy(values, share, seed=0):
    return values + np.random.default_rng(seed).normal(0, share * np.abs(values).max(), len(values))


def log_of(displacement, force=None, time=None, axial=None):
    force = LRB.force(displacement) if force is None else force
    rows = np.arange(1, len(displacement) + 1)
    return Log(Source("test", ""), rows, displacement, force, time, axial)


def analysed(displacement, force=None, time=None, axial=None, **options):
    return analyse(log_of(displacement, force, time, axial), **options)


def keys(analysis):
    return [note.key.removeprefix("signals.") for note in analysis.notes]
