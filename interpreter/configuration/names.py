"""Finds the module parameter, and the part of it, that a name in a configuration means."""

import re
from collections.abc import Sequence
from typing import Any

from pyttcn.dsl.modules.libraries import as_written
from pyttcn.dsl.syntax import nodes as s
from pyttcn.interpreter.configuration import first_release
from pyttcn.interpreter.configuration.expressions import NodeError
from pyttcn.interpreter.configuration.model import Parameter
from pyttcn.interpreter.configuration.size_limits import ValueLimit
from pyttcn.interpreter.configuration.tokens import suggestion


class NotLoadedError(NodeError):
    """The name seems to be of a module that this run does not have."""


def steps_of(node: s.Node) -> list[s.Name | s.Index]:
    """`a.b[1]` as the names and indices in it, from left to right."""
    if isinstance(node, s.Name):
        return [node]
    if isinstance(node, s.Field):
        return [*steps_of(node.base), node.name]
    if isinstance(node, s.Index):
        return [*steps_of(node.base), node]
    raise NodeError(node, "expected the name of a module parameter")


class Names:
    has_quadruples = False
    """Whether a value may have Titan's characters beyond Unicode."""

    def __init__(self, parameters: Sequence[Parameter], modules: Sequence[str] = ()) -> None:
        self._by_name: dict[str, list[Parameter]] = {}
        self._hidden: dict[str, list[Parameter]] = {}
        """The libraries' parameters whose name the user has taken."""
        self._modules: dict[str, dict[str, Parameter]] = {as_written(e): {} for e in modules}
        users = {each.name for each in parameters if not each.is_library}
        for each in sorted(parameters, key=lambda each: each.is_library):
            is_hidden = each.is_library and each.name in users
            (self._hidden if is_hidden else self._by_name).setdefault(each.name, []).append(each)
            self._modules.setdefault(as_written(each.module), {}).setdefault(each.name, each)
        self.values: dict[str, Any] = {}
        """What has been set so far, by full name."""
        self.size_limit = ValueLimit()

    def __contains__(self, name: str) -> bool:
        return name in self._by_name

    def value(self, parameter: Parameter) -> Any:
        if parameter.full_name in self.values:
            return self.values[parameter.full_name]
        return parameter.default()

    def followers(self, name: str) -> list[Parameter]:
        """The library's parameters that an entry with no module sets along with the user's."""
        return self._hidden.get(name, []) if name in first_release.PARAMETERS else []

    def of_key(self, key: str) -> str:
        """The parameter for a key of a SIPp scenario, which may be no identifier. Else the key."""
        if key in self._by_name or key.partition(".")[0] in self._modules:
            return key
        if not re.fullmatch(r"[\w.-]+", key) or ("." in key and key.split(".")[0] in self._by_name):
            return key
        word = re.sub(r"\W", "_", key.removeprefix("px_"), flags=re.ASCII)
        return next((f"px_{e}" for e in (f"key_{word}", word) if self._with_prefix(e)), key)

    def _with_prefix(self, name: str) -> list[Parameter]:
        """A key of a SIPp scenario is known by its name, and its parameter has ETSI's prefix."""
        return [each for each in self._by_name.get(f"px_{name}", ()) if not each.is_library]

    def find(
        self, node: s.Node, *, any_module: bool = False
    ) -> tuple[list[Parameter], list[s.Name | s.Index]]:
        """The parameters of that name, and the steps that lead into each."""
        first, *rest = steps_of(node)
        assert isinstance(first, s.Name)
        second = rest[0] if rest and isinstance(rest[0], s.Name) and not any_module else None
        own = self._modules.get(first.text)
        if second and own and second.text in own:
            return [own[second.text]], rest[1:]
        if first.text in self._by_name:
            return self._by_name[first.text], rest
        if own is None and (users := self._with_prefix(first.text)):
            return users, rest
        if second and own is not None:
            hint = suggestion(second.text, own)
            if second.text in self._by_name:
                hint = f"; did you mean {self._by_name[second.text][0].full_name}?"
            raise NodeError(second, f"{first.text} has no module parameter {second.text}{hint}")
        if not second:
            hint = suggestion(first.text, self._by_name)
            raise NodeError(first, f"there is no module parameter {first.text}{hint}")
        owners = [each.module for each in self._by_name.get(second.text, ())]
        if hint := suggestion(first.text, [*owners, *self._by_name], cutoff=0.8):
            raise NodeError(first, f"there is no module or module parameter {first.text}{hint}")
        raise NotLoadedError(first, f"the module {first.text} is not loaded")
