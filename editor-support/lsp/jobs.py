"""What the server and its worker process say to each other. It is pickled over their pipes."""

from typing import Any, NamedTuple

from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException

from pyttcn.dsl.dialect import STANDARD, Dialect

INDEXING = "indexing"
"""The method of the job that nobody waits for."""


class State(NamedTuple):
    """All that the editor has told the server."""

    roots: list[str]
    encoding: str
    documents: dict[str, tuple[str, str]]
    """The URI and the text of each open one, by its path."""
    reloads: int
    """How often files were said to have changed."""
    dialect: Dialect = STANDARD


class Start(NamedTuple):
    job: int
    method: str
    params: Any
    state: State


class Cancel(NamedTuple):
    job: int


class Progress(NamedTuple):
    job: int
    done: int
    total: int


class Answer(NamedTuple):
    job: int
    json: bytes
    """Encoding a long list would hold the server up, so the worker does it."""
    warning: str | None


class Failure(NamedTuple):
    job: int
    message: str


class Refused(JsonRpcException):
    """A request that cannot be carried out, for a reason that the user is told."""

    def __init__(self, message: str) -> None:
        super().__init__(message, lsp.LSPErrorCodes.RequestFailed.value)
