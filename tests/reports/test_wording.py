"""Every message has both languages, with the same blanks."""

import re
from pathlib import Path
from string import Formatter

import testlab
from testlab.reports.words import Words, catalogue
from testlab.standards.check import MEASURES


def blanks(text):
    return {(name, spec) for _, name, spec, _ in Formatter().parse(text) if name}


def test_both_languages_have_the_same_blanks():
    odd = [key for key, texts in catalogue().items() if blanks(texts["es"]) != blanks(texts["en"])]
    assert odd == []


def test_every_key_that_the_code_names_has_wording():
    source = "".join(
        path.read_text("utf-8") for path in Path(testlab.__file__).parent.rglob("*.py")
    )
    topics = "|".join({key.split(".")[0] for key in catalogue()})
    named = set(re.findall(rf'(?:say|words|ENGLISH)\(\s*"((?:{topics})\.[\w-]+)"', source))
    assert len(named) > 100
    assert named | {f"names.{quantity}" for quantity in MEASURES} <= set(catalogue())


def test_amounts_follow_the_units():
    values = {"found": 98.0665, "limit": 196.133}
    assert "10 tonf" in Words("es", "tonf-cm")("steps.load_under", **values)
    assert Words("en", "kip-in").amount(254, "length") == "10 in"
