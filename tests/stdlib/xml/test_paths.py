"""For generated schemas, the path of any part of a value selects something in its document."""

from random import Random

import pytest

from pyttcn.stdlib.xml.codec import XmlCodec
from pyttcn.stdlib.xml.layout import root_of
from pyttcn.stdlib.xml.paths import path_of_field
from pyttcn.stdlib.xml.xpath import f_xpath_all
from support.random_schemas import SchemaMaker, random_value
from support.schemas import program_of


def leaves(value, steps=()):
    if not isinstance(value, dict | list):
        yield steps
        return
    for step, part in value.items() if isinstance(value, dict) else enumerate(value):
        yield from leaves(part, (*steps, step))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_each_path_is_in_the_document(tmp_path, seed):
    random = Random(seed)
    for name, text in SchemaMaker(random).files(6).items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    types = [e for name, e in program_of(tmp_path).names.items() if name.startswith("type urn_")]
    paths = set()
    for of in [each for each in types if "element" in each.own_variants] * 3:
        value = random_value(of, random)
        text = XmlCodec().encode_text(value, of)
        for path in {path_of_field(root_of(of), value, steps) for steps in leaves(value)}:
            paths.add(path)
            found = f_xpath_all(text, path, "")
            assert len(found) == 1 or (found and path.endswith("*")), (path, text)
    assert any("[2]" in each for each in paths) and any("@" in each for each in paths)
