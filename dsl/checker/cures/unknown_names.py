"""What to write in place of a name that is not defined."""

import re
from collections.abc import Iterable

from pyttcn.dsl.checker.cures import library_names, spelling, users_names
from pyttcn.dsl.checker.resolution import definitions
from pyttcn.dsl.checker.resolution.scope import Scope
from pyttcn.dsl.checker.types import compatibility
from pyttcn.dsl.semantics import types as t
from pyttcn.dsl.semantics.symbols import ROUTINES, Symbol
from pyttcn.dsl.syntax import nodes as s
from pyttcn.dsl.text.fixes import Cure, Fix, replacing
from pyttcn.dsl.text.suggestions import closest

_FROM_OTHER_LANGUAGES = {
    "value": {
        **{each: each.lower() for each in "True TRUE False FALSE PASS FAIL INCONC OMIT".split()},
        "None": "omit",
    },
    "call": {"print": "log", "printf": "log", "len": "lengthof", "strlen": "lengthof"},
    "type": {
        **dict.fromkeys(("int", "long"), "integer"),
        **dict.fromkeys(("str", "string", "String"), "charstring"),
        **{"bool": "boolean", "double": "float", "bytes": "octetstring"},
    },
}
_PAUSE = "f_pause"
_MEANS_PAUSE = re.compile(r"(?:f_?)?(?:sleep|wait|delay|pause)(?:_?(?:for|seconds|secs?))?", re.I)


def cure(
    scope: Scope,
    name: s.Name,
    visible: dict[str, Symbol],
    role: str,
    also: Iterable[str],
    expected: t.Type | None,
) -> Cure | None:
    """`role` is "value", "call", "type", or "" for a place that takes anything."""
    text = name.text
    while expected and expected.shape.default_alternative:
        expected = expected.fields[expected.shape.default_alternative].type
    labelled = expected if expected and expected.kind == "enumerated" else None
    if labelled and (labels := spelling.same_labels(text, labelled)):
        return spelling.did_you_mean(name, labels)
    if usual := _FROM_OTHER_LANGUAGES.get(role, {}).get(text):
        return spelling.did_you_mean(name, [usual])
    if role == "call" and _MEANS_PAUSE.fullmatch(text) and (pause := _pause(scope, name, visible)):
        return pause
    if not labelled and (imports := _imports(scope, text)):
        return imports
    candidates = {*also, *(each for each, symbol in visible.items() if _plays(symbol, role))}
    while (found := closest(text, sorted(candidates))) and found in visible:
        if expected is None or _fits(visible[found], expected):
            break
        candidates.remove(found)
    if labelled and not (found and is_slip(text, found)):
        labels = spelling.similar_labels(text, labelled)
        if labels or not found:
            known = _imports(scope, text) or spelling.did_you_mean(name, labels)
            return known or spelling.all_labels(labelled)
    return spelling.did_you_mean(name, [found] if found else [])


def _plays(symbol: Symbol, role: str) -> bool:
    if role == "call":
        return symbol.kind in (*ROUTINES, "template")
    return role != "type" or symbol.kind in ("type", "signature")


def _fits(symbol: Symbol, expected: t.Type) -> bool:
    if symbol.kind in (*ROUTINES, "type", "signature"):
        return False
    # To declare one of the user's out of turn might report a circle that is not there.
    of = (definitions.declare(symbol) if symbol.module.is_library else symbol).type
    return of is t.FAULTY or compatibility.is_compatible(of, expected)


def _missing(scope: Scope, name: str) -> list[str]:
    own = scope.module
    if own.is_library:
        return []
    found = dict.fromkeys([*users_names.modules_with(own, name), *library_names.modules_with(name)])
    return [each for each in found if each not in own.prefixes]


def _imports(scope: Scope, name: str) -> Cure | None:
    if not (modules := _missing(scope, name)):
        return None
    lines = " or ".join(f"'{library_names.statement(each)}'" for each in modules)
    return Cure(f"add {lines}", tuple(library_names.importing(scope.module, e) for e in modules))


def _pause(scope: Scope, name: s.Name, visible: dict[str, Symbol]) -> Cure | None:
    words, rename = f"to pause, call {_PAUSE}(seconds)", replacing(name.start, name.end, _PAUSE)
    by_timer = Cure("to pause, start a timer and await it: timer t := 2.0; t.start; t.timeout")
    if pause := visible.get(_PAUSE):
        needed = definitions.declare(pause).runs_on if pause.module.is_library else pause.runs_on
        if needed and scope.component and not compatibility.is_compatible(scope.component, needed):
            return by_timer
        return Cure(words, (rename,))
    # Without the import, a component type cannot be the one that the library's pause runs on.
    if scope.component or not (imports := _imports(scope, _PAUSE)):
        return by_timer
    both = (Fix(f"{rename.title}, and import it", e.edits + rename.edits) for e in imports.fixes)
    return Cure(f"{words}, and {imports.words}", tuple(both))


def is_slip(written: str, known: str) -> bool:
    """Whether one slip of a finger makes the difference. Another digit or prefix is no slip."""
    one, other = written.lower(), known.lower()
    if one == other or min(len(one), len(other)) < 4:
        return one == other and len(one) >= 4
    same = next(
        (at for at, pair in enumerate(zip(one, other, strict=False)) if len({*pair}) > 1), -1
    )
    same = min(len(one), len(other)) if same < 0 else same
    is_prefix = same <= max(one.find("_", 0, 4), other.find("_", 0, 4))
    one, other = one[same:], other[same:]
    if is_prefix or one[:1].isdigit() or other[:1].isdigit():
        return False
    if len(one) == len(other) == 1:
        # As in c_user_a and c_user_b.
        return False
    swapped = one[1::-1] + one[2:]
    return other in (one[1:], swapped) or other[1:] in (one, one[1:])
