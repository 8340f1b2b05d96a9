"""Keeps the secret parameters, arguments and settings out of everything that a run shows or writes.

Mask a text before escaping or cutting it.
"""

from pyttcn.interpreter.configuration import Configuration
from pyttcn.interpreter.masking.names import is_password, is_secret
from pyttcn.interpreter.masking.values import SecretValues, secrets_in
from pyttcn.interpreter.runtime.program import Program

_KEY_FILES = (".pem", ".key")
_SHORTEST_MACRO = 6
_ARGUMENTS_IN_ONE_PATTERN = 32
_PINS = range(1000, 10**20)


class Mask:
    """It may be made before the module parameters are set: it reads them when it is used."""

    def __init__(self, program: Program, configuration: Configuration) -> None:
        self._values = SecretValues()
        self._arguments: set[str | bytes] = set()
        self._batches: list[tuple[set[str | bytes], SecretValues]] = []
        """The secrets of a long table. One pattern would be compiled anew for each row."""
        self.follow(program, configuration)

    def follow(self, program: Program, configuration: Configuration) -> None:
        """Read these from now on. The secrets that were found so far stay masked."""
        self._program = program
        given = [each.value for each in configuration.port_entries if is_secret(each.name)]
        # A macro has no type, and KEY_BITS := 1024 is no secret.
        macros = (value for name, value in configuration.macros.items() if is_secret(name))
        given += (each for each in macros if len(each) >= _SHORTEST_MACRO)
        self._given = [each for each in given if not each.endswith(_KEY_FILES)]
        self._read_at = self._arguments_read = 0

    def text(self, text: str) -> str:
        self._keep_up()
        for _, batch in reversed(self._batches):
            text = batch.text(text)
        return self._values.text(self._program.secret_patterns.text(text))

    def data(self, data: bytes) -> bytes:
        """Of the same length, so that a protocol's own lengths still hold."""
        self._keep_up()
        for _, batch in reversed(self._batches):
            data = batch.data(data)
        return self._values.data(self._program.secret_patterns.data(data))

    def refresh(self) -> None:
        """Read the module parameters again. What was secret once stays so."""
        names = self._program.names
        found: set[str | bytes] = set(self._given)
        for each in self._program.data:
            if each.kind == "modulepar":
                name, value = each.name.partition(".")[2], names.get(each.name)
                found.update(secrets_in(value, names[each.type_key], is_secret(name)))
                if type(value) is int and value in _PINS and is_password(name.rpartition("_")[2]):
                    found.add(str(value))
        self._values.add(found)

    def _keep_up(self) -> None:
        # Parameters are set before the first test case, and do not change while one runs.
        runs = self._program.runs
        if not runs or runs != self._read_at:
            self._read_at = runs
            self.refresh()
        if new := self._program.secret_arguments[self._arguments_read :]:
            self._arguments_read += len(new)
            self._add_arguments(set(new) - self._arguments)

    def _add_arguments(self, new: set[str | bytes]) -> None:
        self._arguments |= new
        if len(self._arguments) <= _ARGUMENTS_IN_ONE_PATTERN:
            self._values.add(new)
        elif new:
            while self._batches and len(self._batches[-1][0]) <= len(new):
                new |= self._batches.pop()[0]
            self._batches.append((new, SecretValues(new)))
