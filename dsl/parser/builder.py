"""Makes a node from the attributes of each grammar rule that matched."""

from typing import Any

from pyttcn.dsl.syntax import definitions as d
from pyttcn.dsl.syntax import literals
from pyttcn.dsl.syntax import nodes as s
from pyttcn.dsl.text.diagnostics import Diagnostic
from pyttcn.dsl.text.limits import DEEPEST_NESTING, LONGEST_CALCULATION, MOST_ERRORS, TOO_DEEP
from pyttcn.dsl.text.source import Source

# Clause 7.1, table 6, from the loosest to the tightest.
_LEVELS = [
    *("except", "or", "xor", "and", "not", "== !=", "< > <= >=", "<< >> <@ @>"),
    *("or4b", "xor4b", "and4b", "not4b", "+ - &", "* / mod rem"),
]
_PRECEDENCE = {each: rank for rank, level in enumerate(_LEVELS) for each in level.split()}
_JOINING = ("&", "and", "or")
"""The checker takes a chain of one of these by a loop, so it can have any length."""
_SPELLED = {"universal": "universal charstring", "char": "charstring"}


class Builder:
    """A rule with no method here becomes the class of the same name."""

    def __init__(self, source: Source, *, strict: bool) -> None:
        self._source = source
        self._strict = strict
        # By offset, since backtracking may build a node twice.
        self.errors: dict[int, Diagnostic] = {}
        self.unterminated: set[int] = set()
        """Where definitions and statements end with no semicolon."""

    def _refuse(self, start: int, end: int, message: str) -> s.Node:
        if len(self.errors) <= MOST_ERRORS:
            self.errors[start] = Diagnostic.at(self._source, start, end, message)
        return s.Literal(start, end, "error", None)

    # ---- Definitions

    def SourceFile(self, start: int, end: int, **parts: Any) -> dict[str, Any]:
        return parts

    def Module(self, start: int, end: int, with_part: Any, **parts: Any) -> d.Module:
        module = d.Module(start, end, **parts)
        module.attributes = with_part or ()
        return module

    def Definition(
        self,
        start: int,
        end: int,
        content: Any,
        with_part: Any,
        terminated: bool,
        visibility: str | None = None,
    ) -> Any:
        if with_part:
            content.attributes = with_part
        if visibility:
            content.visibility = visibility
        if not terminated:
            self.unterminated.add(end)
        return content

    ComponentMember = Statement = Definition

    def WithPart(self, start: int, end: int, attributes: list[Any]) -> tuple[Any, ...]:
        return tuple(attributes)

    def FreeText(self, start: int, end: int, parts: list[str]) -> str:
        return "".join(map(literals.verbatim, parts))

    def NestedBehaviour(self, start: int, end: int, **parts: Any) -> d.BehaviourType:
        return d.BehaviourType(start, end, name=s.Name(start, start, parts["kind"]), **parts)

    def FieldPath(self, start: int, end: int, first: Any, steps: list[Any]) -> s.FieldPath:
        path = [first] if first else []
        for kind, part, *_ in steps:
            path.append(part if kind is s.Field else s.Parenthesized(part.start, part.end, [part]))
        return s.FieldPath(start, end, path)

    EntryPath = FieldPath

    def ControlPart(self, start: int, end: int, body: s.Block) -> d.Routine:
        name = s.Name(start, start + len("control"), "control")
        whole = d.RoutineBody(body.start, body.end, body.statements, [])
        return d.Routine(start, end, False, "function", [], False, name, [], [], whole)

    def Ports(self, start: int, end: int, **parts: Any) -> d.Variables:
        return d.Variables(start, end, "port", modifiers=[], template=None, **parts)

    def ExternalConstants(self, start: int, end: int, **parts: Any) -> d.Variables:
        return d.Variables(start, end, "external const", modifiers=[], template=None, **parts)

    def ModuleParameterLine(self, start: int, end: int, **parts: Any) -> d.Variables:
        return d.Variables(start, end, "modulepar", modifiers=[], **parts)

    def NamedStructure(self, start: int, end: int, name: s.Name, **parts: Any) -> d.Member:
        return d.Member(start, end, d.Structure(start, end, **parts), name, [])

    def NamedEnumeration(self, start: int, end: int, name: s.Name, **parts: Any) -> d.Member:
        return d.Member(start, end, d.Enumeration(start, end, **parts), name, [])

    def Dimension(self, start: int, end: int, size: s.Node) -> s.Node:
        return size

    # ---- Names and literals

    TypeIdentifier = RoutineName = SelectedName = PropertyName = AltLabel = Prefix = s.Name
    OpenType = s.Word
    WholeStore = s.Store

    def TypeWord(self, start: int, end: int, text: str) -> s.Word:
        return s.Word(start, end, _SPELLED.get(text, text))

    def FieldName(self, start: int, end: int, text: str) -> s.Name:
        return s.Name(start, end, _SPELLED.get(text, text))

    def Literal(self, start: int, end: int, **forms: str | None) -> s.Node:
        try:
            if text := forms["integer_text"]:
                return s.Literal(start, end, "integer", literals.integer(text))
            if text := forms["string_text"]:
                value = (literals.verbatim if self._strict else literals.unescaped)(text)
                kind = "charstring" if value.isascii() else "universal charstring"
                return s.Literal(start, end, kind, value)
            if text := forms["float_text"]:
                return s.Literal(start, end, "float", float(text))
            if text := forms["binary_text"]:
                return literals.binary_string(start, end, text, self._strict)
            return literals.code_points(start, end, forms["code_points"] or "")
        except literals.LiteralError as error:
            return self._refuse(start, end, str(error))

    # ---- Expressions

    def Item(self, start: int, end: int, low: s.Node, high: Any, **excluded: bool) -> s.Node:
        if high:
            return s.Range(start, end, low, high, **excluded)
        if excluded["low_excluded"]:
            self._refuse(start, start + 1, "'!' marks a bound of a range; to negate, write 'not'")
        return low

    def Entry(self, start: int, end: int, others: str | None, path: Any, value: Any) -> s.Entry:
        if not path:
            return s.Entry(start, end, s.Others(start, end) if others else value)
        if len(path.steps) > DEEPEST_NESTING:
            return s.Entry(start, end, self._refuse(start, end, f"this is {TOO_DEEP}"))
        first, *rest = path.steps
        if rest:
            inner = self.Entry(rest[0].start, end, None, s.FieldPath(start, end, rest), value)
            value = s.Compound(inner.start, end, [inner])
        if isinstance(first, s.Name):
            return s.Entry(start, end, value, first, None, bool(rest))
        return s.Entry(start, end, value, None, first.items[0], bool(rest))

    def Wildcard(self, start: int, end: int, symbol: str, length: s.Length | None) -> s.Node:
        wildcard = s.Wildcard(start, start + 1, symbol)
        return s.Qualified(start, end, wildcard, length, False) if length else wildcard

    def FieldStep(self, start: int, end: int, name: s.Name, module_id: s.Node | None) -> Any:
        return (s.Field, name, module_id, end) if module_id else (s.Field, name, end)

    def IndexStep(self, start: int, end: int, index: s.Node) -> Any:
        return s.Index, index, end

    def CallStep(self, start: int, end: int, opening: str, arguments: Any, no_case: bool) -> Any:
        return s.Call, arguments, no_case, end

    def DecodeStep(self, start: int, end: int, type: s.Node, encoding: s.Node | None) -> Any:
        return s.Decoded, type, encoding, end

    def DottedOperation(self, start: int, end: int, content: s.Operation) -> s.Operation:
        return content

    def Target(self, start: int, end: int, head: s.Node, steps: list[Any]) -> s.Node:
        if len(steps) > DEEPEST_NESTING:
            return self._refuse(start, end, f"this is {TOO_DEEP}")
        for kind, *parts, step_end in steps:
            head = kind(head.start, step_end, head, *parts)
        return head

    TypeName = PatternPart = Target

    def Term(
        self,
        start: int,
        end: int,
        head: s.Node,
        prefixes: list[s.Name],
        steps: list[Any],
        operations: list[s.Operation],
        typed: s.Node | None,
    ) -> s.Node:
        if (operations or prefixes) and len(operations) + len(prefixes) > DEEPEST_NESTING:
            return self._refuse(start, end, f"this is {TOO_DEEP}")
        node = self.Target(start, end, head, steps) if steps else head
        for operation in operations:
            node = s.Operated(node.start, operation.end, node, operation)
        if typed:
            node = s.Typed(node.start, end, node, typed)
        for prefix in reversed(prefixes):
            node = self._prefixed(prefix, node)
        return node

    def _prefixed(self, prefix: s.Name, node: s.Node) -> s.Node:
        if prefix.text == "all":
            return s.AllFrom(prefix.start, node.end, node)
        if prefix.text != "any":
            return s.Unary(prefix.start, node.end, prefix.text, node)
        if isinstance(node, s.Operated):
            return s.Operated(prefix.start, node.end, node.subject, node.operation, True)
        return self._refuse(
            prefix.start, node.end, "'any from' needs an array and an operation on it"
        )

    def Expression(
        self,
        start: int,
        end: int,
        terms: list[s.Node],
        operators: list[str],
        length: s.Length | None,
        if_present: bool,
        implied: s.Node | None,
    ) -> s.Node:
        node = _by_precedence(terms[::-1], operators[::-1], 0) if operators else terms[0]
        if len(operators) > LONGEST_CALCULATION and _height(node) > LONGEST_CALCULATION:
            limit = f"the limit is {LONGEST_CALCULATION:,}, except for &, and, or"
            return self._refuse(start, end, f"there are too many operators in a row: {limit}")
        if length or if_present:
            node = s.Qualified(start, implied.start if implied else end, node, length, if_present)
        return s.Binary(start, end, "implies", node, implied) if implied else node


def _height(root: s.Node) -> int:
    highest, pending = 0, [(root, 0, "")]
    for node, above, outer in pending:
        highest = max(highest, above)
        if isinstance(node, s.Unary):
            pending.append((node.operand, above, ""))
        elif isinstance(node, s.Binary):
            above += node.operator != outer or outer not in _JOINING
            pending += (node.left, above, node.operator), (node.right, above, "")
    return highest


def _by_precedence(terms: list[s.Node], operators: list[str], loosest: int) -> s.Node:
    """Take from the ends of both lists for as long as the operators bind tightly enough."""
    left = terms.pop()
    if isinstance(left, s.Unary) and left.operator in ("not", "not4b"):
        terms.append(left.operand)
        operand = _by_precedence(terms, operators, max(loosest, _PRECEDENCE[left.operator]))
        left = s.Unary(left.start, operand.end, left.operator, operand)
    while operators and _PRECEDENCE[operators[-1]] >= loosest:
        operator = operators.pop()
        right = _by_precedence(terms, operators, _PRECEDENCE[operator] + 1)
        left = s.Binary(left.start, right.end, operator, left, right)
    return left


# Not by `__getattr__`, which would slow down the look-up of every method too.
for _name, _made in (vars(d) | vars(s)).items():
    if isinstance(_made, type) and issubclass(_made, s.Node) and not hasattr(Builder, _name):
        setattr(Builder, _name, _made)
