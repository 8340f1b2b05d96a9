"""What a folder of TTCN-3 libraries offers to scripts, as facts that an addition leaves true."""

import re

from pyttcn.dsl.checker.resolution import imports
from pyttcn.dsl.checker.types import interfaces
from pyttcn.dsl.modules.workspace import Workspace
from pyttcn.dsl.project import Project, units

_OWN_MEMBERS = re.compile(r"//.*the library's own")


def library_facts(folder):
    names = sorted(path.stem for path in folder.glob("*/*.ttcn"))
    users = {f"user_of_{name}.ttcn": f"import from {name} all" for name in names}
    workspace = Workspace([str(folder), *users], texts=users)
    project = Project(workspace)
    modules = [module for unit in units(workspace) for module in project.check(unit)[0]]
    errors = [str(each) for file in workspace.files for each in project.diagnostics(file)]
    assert not errors, "\n".join(errors)
    facts = set()
    for module in modules:
        if module.source.path in users:
            (name,) = module.peers
            facts.add(f"the module {name} exists")
            for same_name in imports.imported(module).values():
                if len(same_name) == 1:
                    facts |= {f"{name} gives {same_name[0].name}", *_definition(same_name[0])}
    return facts


def _definition(symbol):
    """It may not move, since scripts, configurations and plug-ins can name its module."""
    name = f"{symbol.kind} {symbol.qualified_name}"
    yield f"{name} is {_described(symbol)}"
    yield f"{name} runs on {symbol.runs_on}"
    yield from _parameters(name, symbol.parameters)
    if symbol.kind == "type":
        yield from _type(name, symbol.type)


def _described(symbol):
    return "a template of " * symbol.is_template + _type_name(symbol.type)


def _type_name(of):
    """Without subtypes and synonyms, which may widen."""
    return of.kind.removeprefix("universal ") if of.root.symbol is None else of.root.name


def _parameters(name, formals):
    for position, each in enumerate(formals):
        yield f"{name} takes {each.direction} {_type_name(each.type)} {each.name} at {position}"
        yield from [f"{name} takes a template for {each.name}"] * each.is_template
    needed = [each.name for each in formals if each.node.default is None]
    yield f"{name} needs only ({', '.join(needed)})"


def _type(name, of):
    shape = of.shape
    for position, (field, member) in enumerate(of.fields.items()):
        yield f"{name} has {_type_name(member.type)} {field}"
        yield from [f"{name} has {field} at {position}"] * (of.kind == "record")
        if not member.type.is_named and member.type.parent is None:
            yield from _type(f"{name}.{field}", member.type)
    if of.kind in ("record", "set"):
        needed = [field for field, member in of.fields.items() if not member.optional]
        yield f"{name} needs only ({', '.join(needed)})"
    if shape.default_alternative:
        yield f"{name} stands for {shape.default_alternative}"
    if hasattr(shape, "element"):
        yield f"{name} holds {_type_name(of.element)}"
    yield from (f"{name} has {label}({number})" for label, number in shape.labels.items())
    if of.kind == "port":
        yield from (f"{name} receives {each}" for each in shape.port.incoming)
        yield from (f"{name} sends {each}" for each in shape.port.outgoing)
        for operation, formals in shape.port.parameters.items():
            yield from _parameters(f"{operation} of {name}", formals)
    if of.kind == "component":
        for member in filter(_is_public, interfaces.members_of(of).values()):
            yield f"{name} has the {member.kind} {member.name}, {_described(member)}"


def _is_public(member):
    before = member.module.source.text[member.enclosing.node.start : member.node.start]
    return not _OWN_MEMBERS.search(before)
