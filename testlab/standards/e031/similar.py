"""Art. 35: a type that rests on the prototypes of an earlier campaign."""

from __future__ import annotations

import math
from collections.abc import Iterator

from testlab.campaign.campaign import Campaign, TypePlan
from testlab.campaign.earlier import EarlierType
from testlab.campaign.fields import fold
from testlab.message import say
from testlab.standards.check import Check, Subject, needing

_SAME = 0.02  # between the nominal properties of two units that are said to be identical


def art_35(plan: TypePlan, campaign: Campaign) -> Iterator[Check]:
    given, earlier = plan.spec.similar, plan.earlier
    if given is None or earlier is None or not campaign.project.covers("prototype"):
        return

    def about(clause: str) -> Subject:
        return Subject(clause, plan.name, "prototype")

    source = say("checks.earlier", name=earlier.campaign, file=earlier.source.name)
    if earlier.passed and earlier.standard == "e031":
        yield about("35.1").outcome("earlier_campaign", "pass", source)
    else:
        yield about("35.1").outcome(
            "earlier_campaign", "incomplete", source, say("checks.earlier_not_passed")
        )
    identical = given.identical_unit and _same_specification(
        plan, earlier, campaign.project.design.D_M
    )
    yield _stated(about("35.1"), "identical_unit", identical)
    makers = {fold(name) for name in (plan.spec.manufacturer, earlier.manufacturer) if name}
    yield _stated(about("35.2a"), "same_manufacturer", given.same_manufacturer and len(makers) < 2)
    yield _stated(about("35.2a"), "equal_quality_control", given.equal_quality_control)
    if plan.spec.slides:
        yield _stated(about("35.2c"), "same_sliding_material", given.same_sliding_material)
    yield from _no_greater(about("35.2c" if plan.spec.slides else "35.2b"), plan, earlier, campaign)
    yield about("35.3").attested("designer_approval", given.designer_approval, "checks.no_approval")
    yield about("35.3").attested("reviewer_approval", given.reviewer_approval, "checks.no_approval")


def _stated(subject: Subject, key: str, holds: bool | None) -> Check:
    if holds is None:
        return subject.outcome(key, "incomplete", say("checks.no_record", key=f"similar.{key}"))
    if holds:
        return subject.outcome(key, "pass", say("checks.as_recorded"))
    return subject.outcome(key, "fail", say("checks.not_similar"))


def _same_specification(plan: TypePlan, earlier: EarlierType, d_m: float) -> bool:
    """The earlier prototypes were accepted against their own nominals, so these must be equal."""
    if plan.nominal is None or earlier.nominal is None or plan.spec.device != earlier.device:
        return False
    model = plan.nominal.at(min(d_m, earlier.demands.D_M))
    scale = earlier.demands.average_load / plan.loads["average"] if plan.spec.slides else 1.0
    pairs = zip((model.k_d * scale, model.q_d * scale), earlier.nominal, strict=True)
    return all(math.isclose(now, then, rel_tol=_SAME) for now, then in pairs)


def _no_greater(
    subject: Subject, plan: TypePlan, earlier: EarlierType, campaign: Campaign
) -> Iterator[Check]:
    """In an identical unit, stress goes with load."""
    now, then = plan.demands(campaign.project.design), earlier.demands
    demands = [
        ("d_m", now.D_M, then.D_M),
        ("d_tm", now.D_TM, then.D_TM),
        ("axial_load", now.average_load, then.average_load),
        ("axial_load", now.maximum_load, then.maximum_load),
    ]
    if plan.spec.slides:
        demands.append(("velocity", now.velocity, then.velocity))
    for quantity, asked, tested in demands:
        check = subject.within(quantity, asked, upper=tested)
        yield check if asked and tested else needing(check, say("checks.no_demand"))
    if now.minimum_load is not None and now.minimum_load < 0:
        yield subject.within("minimum_load", now.minimum_load, lower=then.minimum_load or 0.0)
