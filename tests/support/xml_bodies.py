"""The library's XML types as the codec gets them, and small changes to a document."""

from copy import deepcopy
from functools import cache
from pathlib import Path

from lxml import etree

from pyttcn.stdlib import bodies
from support.schemas import program_importing

MODULES = sorted(Path(bodies.__file__).parent.glob("*.ttcn"))


@cache
def _program():
    return program_importing(Path("."), "".join(f"import from {e.stem} all;" for e in MODULES))


def library_type(name):
    (module,) = (each.stem for each in MODULES if f" {name} {{" in each.read_text())
    return _program().type(f"{module}.{name}")


def changed_documents(text):
    """Each with the change's name. Many of them are still valid."""
    root = etree.fromstring(text)
    for number, element in enumerate(root.iter()):
        changes = {"renamed": lambda e: setattr(e, "tag", f"{e.tag}x")}
        changes["given text"] = lambda e: setattr(e, "text", "-1 x")
        changes["given an extension"] = lambda e: etree.SubElement(e, "{urn:v}x")
        if number:
            changes["dropped"] = lambda e: e.getparent().remove(e)
            changes["doubled"] = lambda e: e.addnext(deepcopy(e))
            changes["put first"] = lambda e: e.getparent().insert(0, e)
        for name in element.attrib:
            changes[f"without {name}"] = lambda e, name=name: e.attrib.pop(name)
            changes[f"with a bad {name}"] = lambda e, name=name: e.set(name, "-1 x")
        for name, change in changes.items():
            copy = deepcopy(root)
            change(list(copy.iter())[number])
            yield f"{etree.QName(element).localname} {name}", etree.tounicode(copy)
