"""The syntax that `--strict` refuses: pyttcn's additions, and what only Titan accepts."""

from collections.abc import Iterator

from pyttcn.dsl.parser.builder import Builder
from pyttcn.dsl.parser.tokens import END, Tokens
from pyttcn.dsl.syntax import definitions as d
from pyttcn.dsl.syntax import nodes as s
from pyttcn.dsl.syntax.tree import Tree
from pyttcn.dsl.text.diagnostics import Diagnostic
from pyttcn.dsl.text.source import Source

_NODES: dict[type, str] = {
    s.Expect: "'expect'",
    s.Others: "'...'",
    s.Try: "'@try'",
    s.Update: "'@update'",
    s.ObjectIdentifier: "'objid'",
    d.BehaviourType: "a behaviour type",
}
_STANDARD_MACROS = ("__MODULE__", "__FILE__", "__BFILE__", "__LINE__", "__SCOPE__")


def refusal(what: str) -> str:
    return f"{what} is not standard TTCN-3, and --strict refuses it"


def non_standard_syntax(
    source: Source, tokens: Tokens, modules: list[d.Module], builder: Builder
) -> Iterator[Diagnostic]:
    if tokens.kinds[0] not in ("module", END):
        yield Diagnostic.at(source, tokens.starts[0], 0, refusal("a file with no module"))
    for kind, following, end in zip(tokens.kinds, tokens.kinds[1:], tokens.ends, strict=False):
        # A.1.2: a semicolon may be left out only next to a closing brace.
        if end in builder.unterminated and "}" not in (kind, following):
            yield Diagnostic.at(source, end, end, refusal("leaving out this semicolon"))
    for module in modules:
        for node in module.walk():
            if isinstance(node, s.Node) and (what := _non_standard(node)):
                yield Diagnostic.at(source, node.start, node.end, refusal(what))


def _non_standard(node: Tree) -> str | None:
    if isinstance(node, s.Word) and node.text[0] in "%_@" and node.text not in _STANDARD_MACROS:
        return f"'{node.text}'"
    return _NODES.get(type(node))
