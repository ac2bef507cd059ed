"""What each clause asks, in our own words."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cache

from testlab.campaign.campaign import Campaign
from testlab.reports.words import Words, catalogue
from testlab.standards.check import Check


@dataclass(frozen=True)
class Clause:
    number: str
    title: str = ""
    statement: str = ""
    formula: str = ""

    @property
    def heading(self) -> str:
        return " · ".join(part for part in (self.number, self.title) if part)


def clause_of(number: str, campaign: Campaign, words: Words) -> Clause:
    """A clause without wording is its number alone. The formula has the standard's limit."""
    key = _keys().get(f"{campaign.project.standard} {number}")
    label = label_of(number, words)
    if key is None:
        return Clause(label)
    rules = campaign.rules
    clause = Clause(label, *words(key, dependence=rules.dependence, **rules.limits).splitlines())
    for name, limit in campaign.project.limits.changed.items():
        if f"{{{name}:" in catalogue()[key][words.language]:
            changed = words("tables_terms.limit_changed", limit=limit)
            clause = replace(clause, statement=f"{clause.statement} {changed}")
    return clause


def method_of(campaign: Campaign, words: Words) -> Clause:
    """How a cycle is measured."""
    return replace(clause_of("cycle", campaign, words), number="")


def label_of(number: str, words: Words) -> str:
    """A limit of the project's own has a word in place of a number."""
    return words("tables_terms.project_clause") if number == "project" else number


def by_clause(checks: Iterable[Check]) -> dict[str, list[Check]]:
    """In the order of the standard's text."""
    groups = defaultdict(list)
    for check in checks:
        groups[check.clause].append(check)
    return {clause: groups[clause] for clause in sorted(groups, key=clause_order)}


def clause_order(clause: str) -> tuple[bool, list[int], str]:
    numbers = [int(digits) for digits in re.findall(r"\d+", clause)]
    return not numbers, numbers, clause


@cache
def _keys() -> dict[str, str]:
    """The key of each "standard clause". Those that say the same share one, divided by |."""
    return {
        name.strip(): key
        for key in catalogue()
        if key.startswith("clauses")
        for name in key.partition(".")[2].split("|")
    }
