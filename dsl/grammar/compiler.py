"""Compiles a textX metamodel to a recursive-descent parser over tokens.

textX interprets its rules character by character and backtracks by exceptions. The parser written
here follows the same rules, but looks at one token to skip the alternatives that cannot start.

The written module has TOKEN_PATTERNS, COMMENT_PATTERN, LITERALS, RESERVED and
`rules(kinds, texts, starts, ends, build, missed, wrap)`, which returns one function a rule. Each
takes a token index and returns `(value, next index)`, or None. A token's kind is its text if the
grammar spells it out, else the name of its token rule.
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from arpeggio import (
    And,
    Not,
    OneOrMore,
    Optional,
    OrderedChoice,
    RegExMatch,
    StrMatch,
    ZeroOrMore,
)

_Kinds = frozenset[str]


def write_parser(metamodel: Any) -> str:
    return _Writer(_Grammar(metamodel)).module()


def _is_assignment(rule: Any) -> bool:
    return bool(rule.rule_name.startswith("__asgn"))


def _is_call(rule: Any) -> bool:
    return bool(rule.root) and not _is_assignment(rule)


def _is_pattern(rule: Any) -> bool:
    # With autokwd, textX turns a word into a regular expression too, but one with no rule name.
    return isinstance(rule, RegExMatch) and bool(rule.root)


def _inside(rule: Any) -> Iterator[Any]:
    """The parts of a rule, short of the rules that it calls."""
    for child in [*rule.nodes, *filter(None, [getattr(rule, "sep", None)])]:
        yield child
        if not _is_call(child):
            yield from _inside(child)


class _Grammar:
    """What can be known of the rules without any input."""

    def __init__(self, metamodel: Any) -> None:
        # The rules that come with textX have no namespace.
        self.classes = {each.__name__: each for each in metamodel if "." in each._tx_fqn}
        self.comment = self.classes.pop("Comment")._tx_peg_rule.to_match
        rules = [each._tx_peg_rule for each in self.classes.values()]
        self.patterns = {each.rule_name: each.to_match for each in rules if _is_pattern(each)}
        self.literals = frozenset(
            part.to_match
            for rule in rules
            for part in _inside(rule)
            if isinstance(part, StrMatch | RegExMatch) and not _is_pattern(part)
        )
        self._first: dict[int, tuple[_Kinds, bool]] = {}

    def token(self, rule: Any) -> _Kinds | None:
        """The kinds of token that match, if the rule matches just one token."""
        if _is_pattern(rule):
            spelled = (each for each in self.literals if re.fullmatch(rule.to_match, each))
            return frozenset({rule.rule_name, *spelled})
        if isinstance(rule, StrMatch | RegExMatch):
            return frozenset({rule.to_match})
        if _is_assignment(rule) or (rule.root and not rule.rule_name.isupper()):
            return None
        if isinstance(rule, OrderedChoice):
            choices = [self.token(each) for each in rule.nodes]
            known = [each for each in choices if each is not None]
            return frozenset().union(*known) if known == choices else None
        if rule.root:
            excluded, included = self.token(rule.nodes[0].nodes[0]), self.token(rule.nodes[1])
            assert excluded and included, "a token rule is a pattern, a choice or `!A B`"
            return included - excluded
        return None

    def first(self, rule: Any) -> tuple[_Kinds, bool]:
        """The kinds of token that the rule can start with, and whether it can match nothing."""
        if id(rule) not in self._first:
            self._first[id(rule)] = self._find_first(rule)
        return self._first[id(rule)]

    def _find_first(self, rule: Any) -> tuple[_Kinds, bool]:
        if kinds := self.token(rule):
            return kinds, False
        if isinstance(rule, Not):
            return frozenset(), True
        if isinstance(rule, OrderedChoice):
            choices = [self.first(each) for each in rule.nodes]
            return frozenset().union(*(each[0] for each in choices)), any(c[1] for c in choices)
        kinds = frozenset()
        for part in rule.nodes:
            more, may_be_empty = self.first(part)
            kinds |= more
            if not may_be_empty:
                return kinds, isinstance(rule, Optional | ZeroOrMore)
        return kinds, True


class _Writer:
    """Each part of a rule becomes statements that set `ok`, and move `i` past what matched."""

    def __init__(self, grammar: _Grammar) -> None:
        self._grammar = grammar
        self._lines: list[str] = []
        self._depth = 1
        self._serial = 0
        self._defaults: dict[str, str] = {}

    def module(self) -> str:
        grammar = self._grammar
        rules = {name: each for name, each in grammar.classes.items() if not name.isupper()}
        for name, each in rules.items():
            self._rule(name, each)
        reserved = grammar.token(grammar.classes["RESERVED"]._tx_peg_rule)
        return "\n".join(
            [
                f"TOKEN_PATTERNS = {grammar.patterns!r}",
                f"COMMENT_PATTERN = {grammar.comment!r}",
                f"LITERALS = {grammar.literals!r}",
                f"RESERVED = {reserved!r}",
                "def rules(kinds, texts, starts, ends, build, missed, wrap):",
                *self._lines,
                *(f" {name} = wrap({name!r}, {name})" for name in rules),
                f" return {{{', '.join(f'{name!r}: {name}' for name in rules)}}}",
            ]
        )

    def _line(self, text: str) -> None:
        self._lines.append(" " * self._depth + text)

    @contextmanager
    def _block(self, heading: str) -> Iterator[None]:
        self._line(heading)
        self._depth += 1
        yield
        self._depth -= 1

    def _rule(self, name: str, cls: Any) -> None:
        self._defaults = {
            attribute: "[]" if "*" in each.mult else "False" if each.bool_assignment else "None"
            for attribute, each in cls._tx_attrs.items()
        }
        with self._block(f"def {name}(i):"):
            self._line("begin = i")
            for attribute, default in self._defaults.items():
                self._line(f"_{attribute} = {default}")
            self._body(cls._tx_peg_rule, ())
            values = "".join(f", {each}=_{each}" for each in self._defaults)
            built = f"build.{name}(starts[begin], ends[i - 1]{values})" if values else "value"
            self._line(f"if ok: return {built}, i")

    def _may_start(self, rule: Any) -> str:
        kinds, may_be_empty = self._grammar.first(rule)
        if may_be_empty:
            return "True"
        return f"kinds[i] == {min(kinds)!r}" if len(kinds) == 1 else f"kinds[i] in {set(kinds)!r}"

    def _part(self, rule: Any, also: tuple[str, ...] = (), *, started: bool = False) -> None:
        """`also` names what else could have come here; `started` says that the first token fits."""
        if self._grammar.token(rule):
            test = "True" if started else self._may_start(rule)
            self._line(f"if {test}: value = texts[i]; i += 1; ok = True")
            self._line(f"else: ok = missed(i, {(*also, *self._names(rule))!r})")
        elif _is_call(rule):
            self._line(f"found = {rule.rule_name}(i)")
            self._line("if found: value, i = found; ok = True")
            self._line(f"else: ok = missed(i, {(*also, rule.rule_name)!r}, True)")
        else:
            self._body(rule, also, started=started)

    def _names(self, rule: Any) -> tuple[str, ...]:
        if _is_call(rule):
            return (rule.rule_name,)
        if isinstance(rule, StrMatch | RegExMatch):
            return (rule.to_match,)
        parts = rule.nodes if isinstance(rule, OrderedChoice) else rule.nodes[:1]
        return tuple(name for part in parts for name in self._names(part))

    def _body(self, rule: Any, also: tuple[str, ...], *, started: bool = False) -> None:
        if isinstance(rule, And | Not):
            assert self._grammar.token(rule.nodes[0]), "only one token can be looked ahead"
            test = self._may_start(rule.nodes[0])
            self._line(f"ok = {'not ' if isinstance(rule, Not) else ''}{test} or missed(i, ())")
        elif isinstance(rule, OrderedChoice):
            self._line("ok = False")
            for choice in rule.nodes:
                with self._block(f"if not ok and {self._may_start(choice)}:"), self._undo(choice):
                    self._part(choice, started=True)
            self._line(f"if not ok: missed(i, {(*also, *self._names(rule))!r})")
        elif isinstance(rule, Optional):
            with self._block(f"if {self._may_start(rule.nodes[0])}:"), self._undo(rule):
                self._stored(rule, started=True)
            self._line("ok = True")
        elif isinstance(rule, ZeroOrMore | OneOrMore):
            self._repetition(rule)
        elif _is_assignment(rule):
            self._stored(rule, also, started=started)
        else:
            self._sequence(rule, also, started)

    def _sequence(self, rule: Any, also: tuple[str, ...], started: bool) -> None:
        self._line("ok = True")
        for part in rule.nodes:
            with self._block("if ok:"):
                self._part(part, also, started=started and not self._grammar.first(part)[1])
            separator = getattr(part, "sep", None)
            also, started = (separator.to_match,) if separator else (), False

    def _repetition(self, rule: Any) -> None:
        if isinstance(rule, OneOrMore):
            self._stored(rule)
        else:
            self._line("ok = False")
            with self._block(f"if {self._may_start(rule.nodes[0])}:"), self._undo(rule):
                self._stored(rule, started=True)
        with self._block("if ok:"):
            following = self._may_start(rule.sep or rule.nodes[0])
            with self._block(f"while ok and {following}:"), self._undo(rule):
                if rule.sep:
                    self._line("i += 1")
                self._stored(rule, started=not rule.sep)
            self._line("ok = True")
        if isinstance(rule, ZeroOrMore):
            self._line("ok = True")

    def _stored(self, rule: Any, also: tuple[str, ...] = (), *, started: bool = False) -> None:
        """Match the rule's only part and, for an assignment, keep its value."""
        self._part(rule.nodes[0], also, started=started)
        if _is_assignment(rule):
            name = rule._attr_name
            keep = {"[]": ".append(value)", "False": " = True", "None": " = value"}
            self._line(f"if ok: _{name}{keep[self._defaults[name]]}")

    @contextmanager
    def _undo(self, rule: Any) -> Iterator[None]:
        """Take back what the statements inside did, if they fail."""
        self._serial += 1
        saved = f"saved{self._serial}"
        parts = [] if _is_call(rule) else [rule, *_inside(rule)]
        single = rule.nodes[:1] == parts[1:2] and _is_assignment(rule)
        assigned = [] if single else sorted({p._attr_name for p in parts if _is_assignment(p)})
        steps = [f"i = {saved}"]
        self._line(f"{saved} = i")
        for name in assigned:
            if self._defaults[name] == "[]":
                self._line(f"{saved}_{name} = len(_{name})")
                steps.append(f"del _{name}[{saved}_{name}:]")
            else:
                steps.append(f"_{name} = {self._defaults[name]}")
        yield
        self._line(f"if not ok: {'; '.join(steps)}")
