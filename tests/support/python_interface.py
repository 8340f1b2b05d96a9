"""Prints what the pyttcn on `sys.path` offers to programs and command lines, one fact a line.

It runs on an earlier release too. Each fact is worded so that an addition leaves it true.
Its arguments are the names of the adapters, whose settings it asks for.
"""

import dataclasses
import inspect
import re
import sys
import tempfile
from importlib import import_module
from importlib.metadata import distribution
from pathlib import Path

PUBLIC_MODULES = ("pyttcn", "pyttcn.interpreter.plugin", "pyttcn.interpreter.testing")
_PRIVATE_REST = "# The rest is private"
# The docstrings of `Environment` keep plug-ins away from these.
_INTERNAL = re.compile(r"\.Alarm\.(?!cancel)|\.Clock\.(?!now|call_)|\.Network\.(wait|can_w|close)")
_UNKNOWN = "no_such_setting"


def parameters(name, function):
    listed = list(inspect.signature(function).parameters.values())
    for position, each in enumerate(listed):
        if each.kind in (each.VAR_POSITIONAL, each.VAR_KEYWORD):
            yield f"{name} takes any number of {each.kind.description} arguments"
            continue
        if each.kind != each.KEYWORD_ONLY:
            yield f"{name} takes {each.name} at position {position}"
        if each.kind != each.POSITIONAL_ONLY:
            yield f"{name} takes {each.name} by name"
    named = (e for e in listed if e.kind not in (e.VAR_POSITIONAL, e.VAR_KEYWORD))
    yield f"{name} needs only ({', '.join(e.name for e in named if e.default is e.empty)})"


def members(name, of):
    own = [each for each in of.__mro__ if each.__module__.startswith("pyttcn")]
    for base in of.__mro__[1:]:
        if base not in own or base.__name__ in sys.modules[name.rpartition(".")[0]].__all__:
            yield f"{name} is a {base.__name__}"
    # A new abstract method breaks every subclass, and a new field every unpacking.
    yield f"{name} leaves only {sorted(getattr(of, '__abstractmethods__', ()))} to a subclass"
    if issubclass(of, tuple):
        yield f"{name} unpacks as {of._fields}"
        yield from parameters(name, of)
    elif dataclasses.is_dataclass(of):
        yield from (f"{name}.{e.name} exists" for e in dataclasses.fields(of) if e.name[0] != "_")
    for base in own:
        public = inspect.getsource(base).partition(_PRIVATE_REST)[0]
        for member in {*vars(base), *inspect.get_annotations(base), *_assigned(public)}:
            if member[0] != "_" and re.search(rf"\b{member}\b", public):
                yield f"{name}.{member} exists"
            is_public = member == "__init__" or member[0] != "_"
            if is_public and f"def {member}(" in public and inspect.isfunction(getattr(of, member)):
                yield from parameters(f"{name}.{member}", getattr(of, member))


def _assigned(source):
    return re.findall(r"\bself\.(\w+)(?::[^=\n]+)? = ", source)


def python_names():
    for module in map(import_module, PUBLIC_MODULES):
        for each in module.__all__:
            name, found = f"{module.__name__}.{each}", getattr(module, each)
            yield f"{name} exists"
            if inspect.isfunction(found):
                yield from parameters(name, found)
            elif inspect.isclass(found):
                yield from (fact for fact in members(name, found) if not _INTERNAL.search(fact))


def command_line(command, name):
    yield f"{name} exists"
    arguments = [each for each in command.params if each.param_type_name == "argument"]
    needed = sum(each.required for each in command.params)
    yield from (f"{name} needs no more than {each} arguments" for each in range(needed, 4))
    for position, each in enumerate(arguments):
        yield f"{name} takes {'many' if each.nargs < 0 else each.nargs} at position {position}"
    for each in (e for e in command.params if e not in arguments):
        for word in (*each.opts, *each.secondary_opts):
            yield f"{name} {word} takes {'no value' if each.is_flag else 'a value'}"
            yield from [f"{name} {word} can be repeated"] * each.multiple
            yield from (f"{name} {word} takes {e}" for e in getattr(each.type, "choices", ()))
    for word, inner in getattr(command, "commands", {}).items():
        yield from command_line(inner, f"{name} {word}")


class PytestParser:
    """Stands in for `pytest.Parser`, and for its groups."""

    def __init__(self):
        self.facts = []

    def getgroup(self, *_):
        return self

    def addini(self, name, *_, **details):
        self.facts.append(f"pytest's configuration has {name}, a {details.get('type')}")

    def addoption(self, name, action="store", choices=(), **_):
        self.facts += [f"pytest {name} does {action}", *(f"pytest {name} {e}" for e in choices)]


def module_of(group):
    """Where a release keeps these modules is its own affair."""
    (found,) = distribution("pyttcn").entry_points.select(group=group)
    return import_module(found.module)


def pytest_options():
    parser = PytestParser()
    module_of("pytest11").pytest_addoption(parser)
    return parser.facts


def listed_settings(configuration, adapter="none"):
    """The answer to an unknown setting lists the known ones."""
    import pyttcn

    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "ttcn.cfg").write_text(configuration)
        Path(folder, "probe.ttcn").write_text(f"""
            type port P message {{ inout integer }} with {{ extension "adapter {adapter}" }}
            type component C {{ port P p }}
            testcase tc() runs on C system C {{ map(self:p, system:p) }}""")
        try:
            answer = pyttcn.run(folder, simulate=True).testcases[0].reason
        except pyttcn.Error as error:
            answer = error.diagnostics[0].message
    assert _UNKNOWN in answer, f"{adapter} does not refuse an unknown setting: {answer}"
    known = re.search(r"; (?:it has|there are) (.*)", answer)
    return re.findall(r"\w+", known[1]) if known and known[1] != "none" else []


def settings(adapters):
    for name in listed_settings(f"[PYTTCN]\n{_UNKNOWN} := 1"):
        yield f"[PYTTCN] has {name}"
    # Titan's ports have Titan's parameters, and like Titan only warn of an unknown one.
    for adapter in (each for each in adapters if not each.endswith("_PT")):
        for name in listed_settings(f'[TESTPORT_PARAMETERS]\n*.p.{_UNKNOWN} := "1"', adapter):
            yield f"the adapter {adapter} has the setting {name}"


if __name__ == "__main__":
    cli = module_of("console_scripts")
    print(cli.__file__)
    for facts in (python_names(), command_line(cli.ttcn, "ttcn"), pytest_options()):
        print(*facts, sep="\n")
    print(*settings(sys.argv[1:]), sep="\n")
