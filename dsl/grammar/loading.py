"""The textX grammar, and the parser that is compiled from its metamodel."""

from functools import cache
from pathlib import Path
from types import CodeType
from typing import Any

from pyttcn.dsl import cache as disk_cache

_GRAMMAR = Path(__file__).with_name("ttcn3.tx")


def metamodel() -> Any:
    """The textX metamodel. It can parse TTCN-3 by itself too, but slowly."""
    from textx import metamodel_from_file

    return metamodel_from_file(str(_GRAMMAR), autokwd=True, auto_init_attributes=False)


@cache
def compiled() -> dict[str, Any]:
    """The names of the module that `compiler` writes. With a warm cache, textX is not imported."""
    key = disk_cache.key_of(_GRAMMAR.read_bytes(), _GRAMMAR.with_name("compiler.py").read_bytes())
    code = disk_cache.load(key)
    if not isinstance(code, CodeType):
        from pyttcn.dsl.grammar.compiler import write_parser

        code = compile(write_parser(metamodel()), "<ttcn3.tx>", "exec")
        disk_cache.store(key, code)
    names: dict[str, Any] = {}
    exec(code, names)
    return names
