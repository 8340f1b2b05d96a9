"""Headers that differ from one message to the next only in a token, such as a branch or a tag."""

from collections.abc import Callable
from contextlib import suppress

from pyttcn.interpreter.plugin import PluginError
from pyttcn.stdlib.sip.codec.header_section import (
    LONGEST_CACHED,
    read_headers,
    remember,
    write_headers,
)
from pyttcn.stdlib.sip.codec.syntax import Record

_SAMPLE = "0sample0"


class PreparedHeader:
    """The text around the token is written once, and a response's copy of the line is not parsed.

    A header that would not be read back as the same value takes the usual way.
    """

    def __init__(self, field: str, build: Callable[[str], Record]) -> None:
        self._field, self._build = field, build
        self._around: list[str] = []
        headers = {field: build(_SAMPLE)}
        with suppress(PluginError):
            line = write_headers(headers).removesuffix("\r\n")
            is_simple = len(line) <= LONGEST_CACHED and line.count(_SAMPLE) == 1
            if is_simple and read_headers([line]) == headers:
                self._around = line.split(_SAMPLE)

    def with_token(self, token: str) -> Record:
        """The token has only letters and digits."""
        value = self._build(token)
        if self._around:
            remember(token.join(self._around), self._field, value)
        return value
