"""Measured records against values from an independent script."""

import csv
import json

import pytest
from pytest import approx

ARGUMENTS = {
    "lead-rubber-dynamic.txt": ["--displacement", "1:m", "--force", "2:N"],
    "high-damping-rubber.mat": ["--displacement", "d:cm", "--force", "f:tonf"],
    "friction-damper.csv": [],
}
KEYS = ("d_pos", "d_neg", "f_pos", "f_neg", "k_eff", "energy", "beta_eff")


@pytest.fixture
def measured(run, records):
    def measured(name, *more):
        result = run("cycles", records / name, *ARGUMENTS[name], *more, "--json")
        assert result.exit_code == 0
        return json.loads(result.stdout)

    return measured


@pytest.mark.parametrize("name", ARGUMENTS)
def test_every_cycle_within_1_percent(measured, records, name):
    rows = csv.DictReader((records / "expected.csv").read_text().splitlines())
    expected = [[float(row[key]) for key in KEYS] for row in rows if row["record"] == name]
    document = measured(name)
    assert [[c[key] for key in KEYS] for c in document["cycles"]] == [
        approx(e, rel=0.01) for e in expected
    ]
    assert any("short" in text for text in document["warnings"]) == name.startswith("high")


def test_the_readings_differ_as_the_reference_found(measured):
    lead, rubber = "lead-rubber-dynamic.txt", "high-damping-rubber.mat"
    assert measured(lead, "--peak-force", "at-peak")["cycles"][0]["k_eff"] == approx(2.51, rel=0.02)
    assert measured(rubber)["cycles"][21]["k_d"] == approx(1.30, rel=0.01)
    # The reference fits samples; here each stretch of the branch weighs the same.
    assert measured(rubber, "--bilinear", "slope")["cycles"][21]["k_d"] == approx(0.75, rel=0.06)
