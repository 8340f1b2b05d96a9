"""Each file in documents/ is named for its type, and uses most of that type's fields."""

from pathlib import Path

import pytest

from pyttcn.interpreter.plugin import DecodeError
from pyttcn.stdlib.xcap.schemas import USAGES
from pyttcn.stdlib.xml.codec import XmlCodec
from pyttcn.stdlib.xml.documents import parse
from support.xml_bodies import changed_documents, library_type

DOCUMENTS = {
    each.stem: each.read_text("utf-8")
    for each in sorted(Path(__file__).with_name("documents").iterdir())
}


def decoded(text, name):
    return XmlCodec().decode_text(text, library_type(name))[0]


def decodes(text, name):
    try:
        decoded(text, name)
    except DecodeError:
        return False
    return True


def element_names(text):
    return sorted(each.tag for each in parse(text).iter())


@pytest.mark.parametrize("name", DOCUMENTS)
def test_everything_has_a_field_and_is_written_back(name):
    value = decoded(DOCUMENTS[name], name)
    assert "'others'" not in repr(value)
    assert repr(value).count("'attributes'") == (name == "Pidf")  # a civic address's xml:lang
    written = XmlCodec().encode_text(value, library_type(name))
    assert element_names(written) == element_names(DOCUMENTS[name])
    assert decoded(written, name) == value


@pytest.mark.parametrize(
    ("name", "ends"),
    [
        ("Reginfo", "contact registration reginfo"),
        ("Pidf", "status p:location-info p:usage-rules p:geopriv civicAddress presence"),
        ("ConferenceInfo", "conference-description media endpoint user users conference-info"),
        ("Simservs", "p:conditions p:identity forward-to p:actions"),
        ("Ims3gpp", "alternative-service ims-3gpp"),
        ("UssdData", "anyExt ussd-data"),
    ],
)
def test_extensions_are_kept(name, ends):
    for end in (f"</{each}>" for each in ends.split()):
        text = DOCUMENTS[name].replace(end, f'<v:x xmlns:v="urn:v"/>{end}', 1)
        assert """'others': ['<v:x xmlns:v="urn:v"/>']""" in repr(decoded(text, name)), end


@pytest.mark.parametrize(
    ("name", "auid", "only_the_type_takes", "only_the_schema_takes"),
    [
        (
            "Simservs",
            "simservs.ngn.etsi.org",
            ("rule doubled", "extensions put first"),
            # A service that comes twice, and OMA's conditions.
            (
                "-waiting doubled",
                "-presentation doubled",
                "-restriction doubled",
                "-cap doubled",
                "-barring doubled",
                "-default doubled",
                "-specific doubled",
                "other-identity",
                "anonymous-request",
                "external-list",
                "entry",
            ),
        ),
        ("ResourceLists", "resource-lists", ("put first",), ("copycontrol", "}lang")),
    ],
)
@pytest.mark.slow
def test_the_xcap_schemas_agree_with_the_types(
    name, auid, only_the_type_takes, only_the_schema_takes
):
    verdicts = set()
    for change, text in changed_documents(DOCUMENTS[name]):
        is_valid = not USAGES[auid].fault(text)
        verdicts.add(is_valid)
        if decodes(text, name) != is_valid:
            known = only_the_schema_takes if is_valid else only_the_type_takes
            assert any(each in change for each in known), change
    assert verdicts == {True, False}
