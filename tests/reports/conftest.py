"""Campaigns that several tests of the reports read. Each is evaluated once."""

import pytest

from tests.campaigns import D_M, Lab, Run

HOSTILE = ("=1+1", "+1", "@x", "#N/A", "$a_b$ *c* #pagebreak()", "../x", "K_eff")


@pytest.fixture(scope="session")
def passing_lot(tmp_path_factory):
    """Lead-rubber: k_d 0.64 kN/mm, Q_d 62 kN, D_y 11 mm. Two prototypes and two units."""
    lab = Lab(tmp_path_factory.mktemp("passing"), lot=2)
    lab.project["report"] = {"number": "R-17", "client": "Ministry"}
    lab.project["laboratory"]["witnesses"] = ["The supervisor"]
    lab.type["geometry"] = {
        "diameter": "900 mm",
        "layers": 30,
        "layer_thickness": "8 mm",
        "G": "0.2 MPa",
        "k": 0.75,
    }
    return lab.evaluate()


@pytest.fixture(scope="session")
def mixed_lot(tmp_path_factory):
    """A unit of each outcome, a retest, a repair, a rig correction, and a type that slides."""
    lab = Lab(tmp_path_factory.mktemp("mixed"), lot=6, scope="production")

    def spike(columns):
        columns["Force (kN)"][100] += 150

    lab.change("A-1", k=1.3, q=1.3)
    lab.change("A-2", k=1.14, q=1.14)
    del lab.unit("A-3")["inspection"]
    lab.change("A-4", distort=spike)
    lab.unit("A-5")["rig"] = {"friction": "2 kN"}
    lab.change("A-6", k=1.5)
    lab.unit("A-6")["counts"] = False
    retest = {2: Run(0.67 * D_M, 4)}
    lab.add_unit("A-6", "A", "production", retest, folder="again", attempt=2, counts=True)
    lab.add_type("S", "pendulum")
    lab.change("S-1", load=2090.0)
    return lab.evaluate()


@pytest.fixture(scope="session")
def half_run(tmp_path_factory):
    lab = Lab(tmp_path_factory.mktemp("half"), lot=0)
    lab.runs["P1"] = {step: run for step, run in lab.runs["P1"].items() if step < 8}
    lab.runs["P2"] = {}
    return lab.evaluate()


@pytest.fixture(scope="session")
def hostile_names(tmp_path_factory):
    lab = Lab(tmp_path_factory.mktemp("hostile"), lot=len(HOSTILE), scope="production")
    for unit, serial in zip(lab.project["units"], HOSTILE, strict=True):
        unit["serial"] = serial
    lab.project["name"] = '#read("/report.typ") & <b> \u0007 _x000D_'
    lab.project["units"][0]["remarks"] = "long " * 8000
    return lab.evaluate()


@pytest.fixture(scope="session")
def under_nch(tmp_path_factory):
    return Lab(tmp_path_factory.mktemp("nch"), protocol="nch2745-2003").evaluate()
