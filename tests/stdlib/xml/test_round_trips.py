"""Values of generated schemas give documents that libxml2 validates, and decode back equal."""

from random import Random

import pytest
from lxml import etree

from pyttcn.stdlib.xml.codec import XmlCodec
from support.random_schemas import SchemaMaker, random_value
from support.schemas import program_of

SEEDS = [3, *(pytest.param(each, marks=pytest.mark.slow) for each in range(4, 24))]


@pytest.mark.parametrize("seed", SEEDS)
def test_valid_and_equal(tmp_path, seed):
    random, codec = Random(seed), XmlCodec()
    for name, text in SchemaMaker(random).files(6).items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    validator = etree.XMLSchema(etree.parse(tmp_path / "t.xsd"))
    types = [e for name, e in program_of(tmp_path).names.items() if name.startswith("type urn_")]
    elements = [each for each in types if "element" in each.own_variants]
    assert len(elements) >= 12
    for of in elements * 8:
        value = random_value(of, random)
        data = codec.encode(value, of)
        assert validator.validate(etree.fromstring(data)), (validator.error_log, data)
        assert codec.decode(data, of) == (value, len(data))
