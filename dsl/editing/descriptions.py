"""A definition in a few lines: its heading, and the comment that goes with it."""

import re
from textwrap import dedent

from pyttcn.dsl.checker.resolution.scope import Span
from pyttcn.dsl.semantics.symbols import Module, Symbol, Target
from pyttcn.dsl.syntax import definitions as d
from pyttcn.dsl.syntax.nodes import Name
from pyttcn.dsl.text.source import Source

_MOST_LINES = 30
_LONGEST_VALUE = 80
_COMMENT = re.compile(r'("(?:[^"\\]|\\.)*")|//[^\n]*|/\*.*?\*/', re.DOTALL)
_TRAILING_COMMENT = re.compile(r"[^,;{}()\n/]*[,;]?[ \t]*(?://+(.*)|/\*+(.*?)\*/)")


def one_line(module: Module, start: int, end: int) -> str:
    """The source text with no comments or line breaks."""
    text = _COMMENT.sub(lambda found: found[1] or "", module.source.text[start:end])
    return re.sub(r"(?<=\() | (?=[,)])", "", " ".join(text.split()))


def written(module: Module, node: Span) -> str:
    return one_line(module, node.start, node.end)


def heading(target: Target) -> str:
    """One line. It comes from the text, so an imported definition need not be checked for it."""
    if isinstance(target, Module):
        return f"module {target.written_name}"
    if isinstance(target, Symbol):
        return _symbol_heading(target)
    of, name = target
    if member := of.fields.get(name):
        return f"{member.type} {name}{' optional' * member.optional}"
    return f"{of}.{name}({of.shape.labels.get(name, '?')})"


def _symbol_heading(symbol: Symbol) -> str:
    module, node = symbol.module, symbol.node
    match node:
        case d.Routine(body=d.RoutineBody() as body):
            return one_line(module, node.start, body.start)
        case d.TemplateDefinition():
            return one_line(module, node.start, node.value.start).removesuffix(":=").rstrip()
        case d.Variables():
            own = next(each for each in node.declarators if each.name is symbol.name_node)
            start = one_line(module, node.start, node.declarators[0].start)
            start = start if start.startswith(node.kind) else f"{node.kind} {start}"
            rest = written(module, own)
            return f"{start} {rest if len(rest) <= _LONGEST_VALUE else symbol.name}"
        case d.TypeDefinition():
            start = one_line(module, node.start, symbol.name_node.end)
            return start if len(start) <= _LONGEST_VALUE else f"type {symbol.name}"
        case d.Routine() | d.Parameter():
            return written(module, node)
    return f"var {symbol.type} {symbol.name}"


def in_full(target: Target) -> str:
    """Like `heading`, but a type comes with its fields."""
    if not (isinstance(target, Symbol) and target.kind == "type"):
        return heading(target)
    source, node = target.module.source, target.node
    indent = " " * (node.start - source.text.rfind("\n", 0, node.start) - 1)
    lines = dedent(indent + source.text[node.start : node.end]).split("\n")
    return "\n".join(lines if len(lines) <= _MOST_LINES else [*lines[:_MOST_LINES], "  ..."])


def defining_name(target: Target) -> tuple[Source, Name] | None:
    """The name in the definition. None for what is built in, such as `integer` in an anytype."""
    if isinstance(target, Module):
        return target.source, target.syntax.name
    if isinstance(target, Symbol):
        return target.module.source, target.name_node
    of, text = target
    if of.kind == "anytype":
        symbol = of.fields[text].type.symbol
        return defining_name(symbol) if symbol else None
    name = of.fields[text].name if text in of.fields else of.shape.label_names.get(text)
    return (of.root.symbol.module.source, name) if name and of.root.symbol else None


def comment(target: Target) -> str:
    """The comment right above the definition, or else the one after it on its line."""
    if (found := defining_name(target)) is None:
        return ""
    text, name = found[0].text, found[1]
    node: Span = target.node if isinstance(target, Symbol) else name
    line_start = text.rfind("\n", 0, node.start) + 1
    leads_its_line = not re.search(r"[{(,;]", text[line_start : node.start])
    if leads_its_line and (above := _comment_above(text[:line_start].split("\n")[:-1])):
        return above
    after = _TRAILING_COMMENT.match(text, node.end)
    return (after[1] or after[2] or "").strip() if after else ""


def _comment_above(lines: list[str]) -> str:
    found: list[str] = []
    if lines and lines[-1].rstrip().endswith("*/"):
        before, _, block = "\n".join(lines).rpartition("/*")
        if not before.rpartition("\n")[2].strip():
            found = [each.strip().lstrip("*") for each in block.rstrip()[:-2].split("\n")]
    while lines and lines[-1].lstrip().startswith("//"):
        found.insert(0, lines.pop().lstrip().lstrip("/"))
    return "\n".join(each.strip() for each in found).strip()
