"""Force laws of the simulated bearings, in mm, kN, s and °C.

A device is frozen data. Its `respond` takes the state that the last sample left and gives the next.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

LEAD_SOFTENING = 0.0069  # of the logarithm of the strength, per °C
CREEP_SPEED = 5.0  # below it, rubber and lead hardly feel the rate
SLIDING_SPEED = 15.0  # a few times this, and friction has risen to its fast value

# Time constants.
MAXWELL_TIME = 1.0
RELAXATION_TIME = 600.0  # of the hysteretic force, in a bearing held still
RECOVERY_TIME = 5400.0  # from scragging
CORE_COOLING_TIME = 170.0
LINER_COOLING_TIME = 40.0


class State(NamedTuple):
    displacement: float = 0.0
    force: float = 0.0
    early: float = 0.0  # the hysteretic element that yields first, from −1 to 1
    late: float = 0.0  # the one that rounds the rest of the corner
    heat: float = 0.0  # °C above the room
    viscous: float = 0.0  # stretch of the rubber's Maxwell spring
    scragged: float = 0.0  # from 0, virgin, towards 1
    reach: float = 0.0  # the largest shear strain that the rubber remembers


def bouc_wen(z: float, travel: float) -> float:
    """Advance a Bouc-Wen variable (n = 2, β = γ) by a travel in yield displacements.

    Unloading is linear and loading is a tanh, so a step of any size is exact.
    """
    if travel < 0:
        return -bouc_wen(-z, -travel)
    if z < 0:
        z += travel
        return z if z < 0 else math.tanh(z)
    gain = math.tanh(travel)
    return (z + gain) / (1 + z * gain)


def lag(value: float, inflow: float, elapsed: float) -> float:
    """Advance a first-order store that gains `inflow` evenly over `elapsed` time constants."""
    return value * math.exp(-elapsed) - inflow * math.expm1(-elapsed) / elapsed


@dataclass(frozen=True, kw_only=True)
class Rubber:
    """A laminated bearing, whose hysteresis comes from a lead core or from the compound."""

    height: float  # of the rubber alone
    stiffness: float  # fully scragged, slow, unloaded, at small strain
    stiffening: float  # share of stiffness gained at 100 % strain; grows as the fourth power
    virgin: float  # extra stiffness before any scragging
    viscous: float  # extra stiffness in fast motion
    buckling_load: float
    strength: float  # cold and slow, under the rated load, at zero strain
    yields: tuple[float, float]  # displacements of the early and the late element
    late_share: float
    bulge: float  # share of strength gained at 100 % strain; grows as the square
    rate_gain: float  # share of strength gained per e-fold of speed
    rated_load: float
    heat_capacity: float = math.inf  # of the lead core, in kN·mm/°C

    def scaled(self, stiffness: float = 1.0, strength: float = 1.0) -> Self:
        return replace(
            self, stiffness=self.stiffness * stiffness, strength=self.strength * strength
        )

    def respond(self, state: State, displacement: float, axial: float, dt: float) -> State:
        travel = displacement - state.displacement
        strain = abs(displacement) / self.height
        relaxation = math.exp(-dt / RELAXATION_TIME)
        early = bouc_wen(state.early * relaxation, travel / self.yields[0])
        late = bouc_wen(state.late * relaxation, travel / self.yields[1])
        viscous = lag(state.viscous, travel, dt / MAXWELL_TIME)
        scragged, reach = _scrag(state, strain, abs(travel) / self.height, dt)

        spring = (
            self.stiffness
            * (1 + self.stiffening * strain**4)
            * (1 + self.virgin * (1 - scragged))
            * (1 - (axial / self.buckling_load) ** 2)
        )
        hysteretic = (
            self.strength
            * (early + self.late_share * (late - early))
            * (1 + self.bulge * strain**2)
            * (1 + self.rate_gain * math.log1p(abs(travel) / dt / CREEP_SPEED))
            * (1 + 0.03 * (axial / self.rated_load - 1))
            * math.exp(-LEAD_SOFTENING * state.heat)
        )
        force = spring * displacement + self.viscous * self.stiffness * viscous + hysteretic
        heat = lag(state.heat, hysteretic * travel / self.heat_capacity, dt / CORE_COOLING_TIME)
        return State(displacement, force, early, late, heat, viscous, scragged, reach)


def _scrag(state: State, strain: float, travel: float, dt: float) -> tuple[float, float]:
    """Each new largest strain softens the rubber over a cycle or two. Hours of rest undo it."""
    recovery = math.exp(-dt / RECOVERY_TIME)
    scragged, reach = state.scragged * recovery, max(state.reach * recovery, strain)
    pending = max(0.0, -math.expm1(-reach / 1.5) - scragged)
    return scragged - pending * math.expm1(-travel / (4 * reach + 0.1)), reach


@dataclass(frozen=True, kw_only=True)
class Slider:
    """A polymer liner on polished steel: a pendulum, or a flat slider if it has no radius."""

    friction: float  # fast and cold, under the rated load
    rated_load: float
    heat_capacity: float  # of the layer that the sliding warms, in kN·mm/°C
    yields: tuple[float, float]  # the liner's shear before it slides
    radius: float = math.inf
    softens_at: float = 350.0  # °C above the room; a sound liner never gets there

    def scaled(self, friction: float) -> Self:
        return replace(self, friction=self.friction * friction)

    def respond(self, state: State, displacement: float, axial: float, dt: float) -> State:
        travel = displacement - state.displacement
        early = bouc_wen(state.early, travel / self.yields[0])
        late = bouc_wen(state.late, travel / self.yields[1])
        friction = (
            self.friction
            * (0.7 * early + 0.3 * late)
            * self.rated_load
            * (axial / self.rated_load) ** 0.85  # the coefficient falls as the pressure rises
            * (1 - 0.3 * math.exp(-abs(travel) / dt / SLIDING_SPEED))
            * (0.7 + 0.3 * math.exp(-state.heat / 120))
            * (0.81 - 0.19 * math.tanh((state.heat - self.softens_at) / 15))
        )
        force = axial * displacement / self.radius + friction
        heat = lag(state.heat, friction * travel / self.heat_capacity, dt / LINER_COOLING_TIME)
        return State(displacement, force, early, late, heat)


Device = Rubber | Slider
