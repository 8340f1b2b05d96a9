"""Keeps the secret parameters and settings out of everything that a run shows or writes.

Mask a text before escaping or cutting it.
"""

from pyttcn.interpreter.configuration import Configuration
from pyttcn.interpreter.masking.names import is_password, is_secret
from pyttcn.interpreter.masking.values import SecretValues, secrets_in
from pyttcn.interpreter.runtime.program import Program

_KEY_FILES = (".pem", ".key")
_SHORTEST_MACRO = 6
_PINS = range(1000, 10**20)


class Mask:
    """It may be made before the module parameters are set: it reads them when it is used."""

    def __init__(self, program: Program, configuration: Configuration) -> None:
        self._values = SecretValues()
        self.follow(program, configuration)

    def follow(self, program: Program, configuration: Configuration) -> None:
        """Read these from now on. The secrets that were found so far stay masked."""
        self._program = program
        given = [each.value for each in configuration.port_entries if is_secret(each.name)]
        # A macro has no type, and KEY_BITS := 1024 is no secret.
        macros = (value for name, value in configuration.macros.items() if is_secret(name))
        given += (each for each in macros if len(each) >= _SHORTEST_MACRO)
        self._given = [each for each in given if not each.endswith(_KEY_FILES)]
        self._read_at = 0

    def text(self, text: str) -> str:
        self._keep_up()
        return self._values.text(text)

    def data(self, data: bytes) -> bytes:
        """Of the same length, so that a protocol's own lengths still hold."""
        self._keep_up()
        return self._values.data(data)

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
