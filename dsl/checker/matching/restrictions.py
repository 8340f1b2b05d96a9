"""Template restrictions (clause 15.8)."""

from pyttcn.dsl.checker import build
from pyttcn.dsl.checker.resolution import definitions
from pyttcn.dsl.checker.resolution.scope import Refusal, Scope
from pyttcn.dsl.checker.types import coercion
from pyttcn.dsl.differences import Difference
from pyttcn.dsl.semantics import checked as c
from pyttcn.dsl.semantics import types as t
from pyttcn.dsl.semantics.symbols import Symbol

_SATISFIED_BY = {"value": {"value"}, "omit": {"value", "omit"}, "present": {"value", "present"}}
_ALLOWS_ABSENCE = ("OMIT", "ANY_OR_NONE", "IfPresent")
_PASSES_ON = ("checked_outside", "converted")

_Finding = c.Expression | bool
"""True if the restriction holds, False if only the run time can tell, else what breaks it."""


def restrict(scope: Scope, found: c.Expression, restriction: str | None) -> c.Expression:
    finding = _examine(found, restriction) if restriction else True
    if finding is True or (finding is False and coercion.has_holes(found)):
        return found
    if finding is False:
        checked = build.primitive(found, found.type, "restricted", found, restriction, found.type)
        return build.as_template(checked)
    raise Refusal(finding, f"template({restriction}) does not allow {scope.text(finding)}")


def breach(found: c.Expression, restriction: str) -> c.Expression | None:
    """The part that is known to break the restriction."""
    finding = _examine(found, restriction)
    return None if isinstance(finding, bool) else finding


def whole(found: c.Expression) -> c.Expression:
    """Check a template that is about to be matched against, if parts of it may be unbound."""
    is_variable = isinstance(found, c.Read | c.Field | c.Element)
    if found.type.kind in t.RECORDS | t.LISTS | t.CHOICES and found.type.kind != "signature":
        found_whole = build.mechanism(found, found.type, "whole", found, found.type)
        return found_whole if is_variable or coercion.has_holes(found) else found
    return found


def check_omitted_arguments(scope: Scope, call: c.Call) -> None:
    """Table 13A: a restricted template cannot get omit for a mandatory field by a parameter."""
    template = call.routine
    omitted = [
        formal
        for formal, each in zip(template.parameters, call.arguments, strict=False)
        if build.is_primitive(each.value if isinstance(each, c.Elsewhere) else each, "OMIT")
    ]
    if not omitted:
        return

    def check() -> None:
        body = definitions.define(template).value
        for found in body.walk() if body else ():
            if not isinstance(found, c.Fields):
                continue
            for name, each in zip(found.names, found.values, strict=True):
                is_omitted = isinstance(each, c.Read) and each.symbol in omitted
                if is_omitted and not found.type.fields[name].optional:
                    scope.require_titan(
                        Difference.TEMPLATE_OF_NO_USE,
                        call,
                        f"{template} gets omit for {name}, which is not optional",
                    )

    scope.module.deferred.append(check)


def is_stricter(restriction: str | None, than: str | None) -> bool:
    """Whether everything that the first allows, the second allows too."""
    return than is None or restriction in _SATISFIED_BY[than]


def _examine(found: c.Expression, restriction: str) -> _Finding:
    if not found.is_template:
        return restriction == "omit" or not coercion.may_be_omit(found)
    if isinstance(found, c.Read | c.Call):
        return _examine_reference(found, restriction)
    if isinstance(found, c.Elsewhere):
        return _examine(found.value, restriction) is True
    if isinstance(found, c.Primitive):
        return _examine_primitive(found, restriction)
    if restriction == "present":
        return isinstance(found, c.Fields | c.Elements | c.Patched)
    if isinstance(found, c.Fields):
        if found.others:
            return found
        optional = [found.type.fields[name].optional for name in found.names]
        needs = ["omit" if each else "value" for each in optional]
        return _combined(list(map(_examine, found.values, needs)))
    if isinstance(found, c.Elements):
        return _combined([_examine(each, "value") for each in found.values])
    if isinstance(found, c.Patched):
        inside = _examine(found.patch, restriction)
        return _examine(found.base, "omit") is True if inside is True else inside
    return False


def _combined(findings: list[_Finding]) -> _Finding:
    return next((each for each in findings if not isinstance(each, bool)), all(findings))


def _examine_reference(found: c.Read | c.Call, restriction: str) -> _Finding:
    symbol = found.symbol if isinstance(found, c.Read) else found.routine
    kept = is_kept(symbol, restriction)
    return found if kept is None else kept


def is_kept(symbol: Symbol, restriction: str) -> bool | None:
    """False if only the run time can tell, and None if its body breaks the restriction."""
    if is_stricter(symbol.restriction, restriction) or symbol.findings.get(restriction):
        return True
    if symbol.kind != "template" or symbol.stage in ("defining", "examining"):
        return False
    body = definitions.check(symbol).value
    symbol.stage = "examining"
    finding = _examine(body, restriction) if body else False
    symbol.stage = "defined"
    if not isinstance(finding, bool):
        symbol.is_consulted = True
        return None
    symbol.findings = {**symbol.findings, restriction: finding}
    return finding


def _examine_primitive(found: c.Primitive, restriction: str) -> _Finding:
    name, arguments = found.name, found.arguments
    if name in _PASSES_ON:
        return _examine(arguments[0], restriction)
    if name == "restricted":
        return is_stricter(arguments[1].constant, restriction)
    if name == "OMIT" and restriction == "omit":
        return True
    if not name[0].isupper():
        return False
    if restriction != "present" or name in _ALLOWS_ABSENCE:
        return found
    if name == "Length":
        return _examine(arguments[0], restriction)
    if name == "ValueList":
        assert isinstance(arguments[0], c.Primitive)
        return _combined([_examine(each, restriction) for each in arguments[0].arguments])
    return name not in ("Conjunction", "Implication", "Exclusion")


def _is_only_qualified(culprit: c.Expression | None) -> bool:
    """Whether what is wrong with it is `ifpresent` or a length, which Titan does not look at."""
    if isinstance(culprit, c.Read | c.Call):
        body = (culprit.symbol if isinstance(culprit, c.Read) else culprit.routine).value
        return body is not None and _is_only_qualified(breach(body, "value"))
    if not isinstance(culprit, c.Primitive) or culprit.name not in ("IfPresent", "Length"):
        return False
    inner = breach(culprit.arguments[0], "value")
    return inner is None or _is_only_qualified(inner)


def specific(scope: Scope, found: c.Expression, what: str) -> c.Expression:
    """The complete value of a template that is sent or converted."""
    if culprit := breach(found, "value"):
        message = f"{what} needs a specific value, but {scope.text(culprit)} is none"
        if not _is_only_qualified(culprit):
            raise Refusal(culprit, message)
        scope.require_titan(Difference.TEMPLATE_OF_NO_USE, culprit, message)
    if isinstance(found, c.Field):
        found.may_be_omit = False
    value = build.primitive(found, found.type, "value_of", found, found.type)
    value.constant = found.constant
    return value
