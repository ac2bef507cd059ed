import unicodedata
from pathlib import PurePosixPath, PureWindowsPath

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from testlab.reports.filenames import stems, type_stems, unit_stems
from tests.campaigns import D_M, Lab, Run


def test_a_safe_name_is_its_own_stem():
    names = ("A-001", "LRB 7.2", "Año_1", "隔震-1", "#3 (b)", "=1+1", "CONE", "COM10")
    assert stems(names) == names


@pytest.mark.parametrize(
    ("name", "stem"),
    [
        ("../x", "_x"),
        ("C:\\x", "C__x"),
        ("..", "_"),
        ("x. ", "x"),
        ("a\nb\0", "a_b_"),
        ("CON", "_CON"),
        ("nul.txt", "_nul.txt"),
        ("Lpt1 .a", "_Lpt1 .a"),
        ("x" * 300, "x" * 60),
        ("震" * 300, "震" * 20),
    ],
)
def test_an_unsafe_name_is_mended(name, stem):
    assert stems([name]) == (stem,)


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        (["A/1", "A_1"], ("A_1_2", "A_1")),
        (["A1", "a1"], ("A1", "a1_2")),
        (["A", "A", "A_2"], ("A", "A_3", "A_2")),
        (["\u00f1", "n\u0303"], ("\u00f1", "n\u0303_2")),
        (["x" * 70 + "1", "x" * 70 + "2"], ("x" * 60, "x" * 60 + "_2")),
    ],
)
def test_names_that_would_share_a_file_are_numbered(names, expected):
    assert stems(names) == expected


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.lists(st.text("aA_2/\\. :\nñ", max_size=4) | st.text(max_size=80), max_size=12))
def test_stems_are_distinct_and_stay_in_their_folder(names):
    found = stems(names)
    assert len({unicodedata.normalize("NFD", stem).lower() for stem in found}) == len(names)
    for stem in found:
        assert PureWindowsPath(stem).parts == PurePosixPath(stem).parts == (stem,)
        assert stem == stem.strip(". ")


def test_retests_and_a_serial_in_both_roles_get_their_own_stems(tmp_path):
    lab = Lab(tmp_path, scope="production")
    lab.add_type("a/b", "lead-rubber", lot=0)
    lab.unit("A-1")["counts"] = False
    lab.add_unit("A-1", "A", "production", {2: Run(0.67 * D_M, 4)}, "b", attempt=2, counts=True)
    lab.add_unit("A-1", "A", "prototype", {2: Run(D_M, 3)}, "c")
    results = lab.evaluate()
    assert unit_stems(results) == ("A-1_attempt-1", "A-1", "A-1_2")
    assert type_stems(results) == {"A": "A", "a/b": "a_b"}
