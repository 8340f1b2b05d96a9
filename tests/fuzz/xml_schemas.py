"""Schemas. One is either refused at a place in it, or gives TTCN-3 that has no error."""

import os
import tempfile
from pathlib import Path
from random import Random

from pyttcn.dsl.modules.libraries import library_folders
from pyttcn.dsl.modules.workspace import Workspace
from pyttcn.dsl.project import Project
from pyttcn.dsl.schemas.lookup import Search, text_of
from pyttcn.dsl.text.diagnostics import SourceError
from support.random_schemas import SchemaMaker

WORDS = [
    *(f' {each}=""'.encode() for each in "name type ref base fixed default id value form".split()),
    *b'nillable="true" mixed="true" abstract="true" minOccurs="0" maxOccurs="0" ##other'.split(),
    *(f"<xs:{e}/>".encode() for e in "all any choice sequence list union pattern length".split()),
    *b"xs:QName xs:NMTOKENS xs:anyType xs:anySimpleType xs:float NaN INF <!DOCTYPE &#10;".split(),
]


def seeds():
    for seed in range(5):
        yield SchemaMaker(Random(seed)).files(1)["u.xsd"].encode()
    yield (
        b'<!DOCTYPE s [<!ENTITY a "x&#38;amp;"><!ENTITY b "&a;&a;"><!ATTLIST element id ID "i">]>'
        b'<schema xmlns="http://www.w3.org/2001/XMLSchema"><element name="e" fixed="&b;"/></schema>'
    )
    yield (Path(__file__).parents[1] / "stdlib" / "xml" / "mapping.xsd").read_bytes()


def check(data):
    with tempfile.TemporaryDirectory() as folder:
        Path(path := os.path.join(folder, "a.xsd")).write_bytes(data)
        try:
            text = text_of(path, Search((folder,), tuple(library_folders())))
        except SourceError as error:
            assert error.diagnostics and all(e.place.path == path for e in error.diagnostics)
            return
    workspace = Workspace(["made.ttcn"], texts={"made.ttcn": text})
    project = Project(workspace)
    project.check(workspace.given)
    assert project.diagnostics(workspace.given[0]) == []
