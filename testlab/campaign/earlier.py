"""What the results.json of an earlier campaign says of one of its types (Art. 35)."""

from __future__ import annotations

import json
from dataclasses import dataclass
from pathlib import Path

from pydantic import BaseModel

from testlab.campaign.documents import validate
from testlab.campaign.files import locate, source_of
from testlab.campaign.isolator_type import Similar
from testlab.errors import InputError, suggest
from testlab.logs.log import Source
from testlab.version import FORMAT


class Demands(BaseModel, frozen=True):
    """The most that a type's prototypes are asked to bear; results.json holds it as `demands`."""

    D_M: float
    D_TM: float | None
    average_load: float
    maximum_load: float | None
    minimum_load: float | None
    velocity: float | None  # 2π D_M / T_M


class _Nominal(BaseModel):
    k_d: float
    q_d: float


class _Type(BaseModel, frozen=True):
    name: str
    device: str
    manufacturer: str | None
    prototypes: str  # their verdict
    demands: Demands
    specified: _Nominal | None


class _Results(BaseModel):
    format: int
    name: str
    standard: str
    verdict: str
    types: list[_Type]


@dataclass(frozen=True)
class EarlierType:
    source: Source
    campaign: str
    standard: str
    passed: bool  # the campaign did, and on this type's own prototypes
    device: str
    manufacturer: str
    demands: Demands
    nominal: tuple[float, float] | None  # k_d and Q_d at D_M


def read_earlier(similar: Similar, name: str, folder: Path) -> EarlierType:
    path = locate(similar.results, folder)
    source, remedy = source_of(path, folder), "Name the results.json that testlab wrote"
    try:
        results = validate(json.loads(path.read_bytes()), _Results)
    except InputError as error:
        raise InputError(error.problem, remedy, path, error.place) from None
    except (ValueError, RecursionError):
        raise InputError("it is not JSON", remedy, path) from None
    if results.format > FORMAT:
        raise InputError(f"it is in format {results.format}", "Install a later testlab", path)
    types, wanted = {kind.name: kind for kind in results.types}, similar.type or name
    if wanted not in types:
        problem = f'{source.name} has no type "{wanted}"'
        raise InputError(problem, suggest(wanted, types), place=f"types.{name}.similar.type")
    kind = types[wanted]
    return EarlierType(
        source,
        results.name,
        results.standard,
        results.verdict == "pass" and kind.prototypes == "pass",
        kind.device,
        kind.manufacturer or "",
        kind.demands,
        (kind.specified.k_d, kind.specified.q_d) if kind.specified else None,
    )
