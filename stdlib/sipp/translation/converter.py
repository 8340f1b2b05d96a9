"""Writes the whole script for a scenario: its parameters, the set-up of its call, and its steps."""

import os
import re
from typing import NamedTuple

from pyttcn.interpreter.plugin import Conversion, Converter, InputError, Script
from pyttcn.stdlib.sipp.calls.default_messages import DEFAULT_MESSAGES
from pyttcn.stdlib.sipp.reading.attributes import Attributes
from pyttcn.stdlib.sipp.reading.markup import LARGEST_FILE, Warn, decoded, read_markup
from pyttcn.stdlib.sipp.reading.scenario import Scenario, read_scenario
from pyttcn.stdlib.sipp.translation import notation
from pyttcn.stdlib.sipp.translation.flow import Flow
from pyttcn.stdlib.sipp.translation.needs import Needs
from pyttcn.stdlib.sipp.translation.notation import Line, block, call, identifier, indented, string

MOST_PARAMETERS = 1000

_ROOT = re.compile(r"(?:[^<]|<!--.*?-->|<[!?](?!--)[^<>]*)*+<scenario[\s/>]", re.DOTALL)
_SETTINGS = {
    "px_remote": ('charstring {} := ""', "The peer, as HOST:PORT"),
    "px_local": ('charstring {} := ""', "Our own address, as HOST:PORT (-i and -p)"),
    "px_service": ('SippText {} := "service"', "The value of [service] (-s)"),
    "px_transport": ('charstring {} := "udp"', "udp, tcp or tls (-t)"),
    "px_auth_user": ('SippText {} := ""', "For [authentication]; by default px_service (-au)"),
    "px_password": ('SippText {} := ""', "For [authentication]; by default as in SIPp (-ap)"),
}
_CREDENTIALS = ("px_auth_user", "px_password")


class _Parameter(NamedTuple):
    declaration: str
    purpose: str
    line: int


class ScenarioConverter(Converter):
    kind = "a SIPp scenario"
    is_runnable = True

    def recognises(self, path: str, start: bytes) -> bool:
        return _ROOT.match(decoded(start)) is not None

    def convert(self, conversion: Conversion) -> Script:
        with open(conversion.path, "rb") as file:
            data = file.read(LARGEST_FILE + 1)
        return script_of(data, os.path.basename(conversion.path), conversion.warn)


def script_of(data: bytes, name: str, warn: Warn) -> Script:
    warnings: dict[tuple[int, str], None] = {}

    def note(text: str, line: int) -> None:
        warnings[line, text] = None

    scenario = read_scenario(read_markup(data, note), note)
    lines = _Writer(scenario, Needs(note)).script(name)
    for line, text in sorted(warnings):
        warn(text, line)
    rows = [(text, each.origin) for each in lines for text in notation.laid_out(each)]
    return Script("".join(f"{text}\n" for text, _ in rows), [origin for _, origin in rows])


class _Writer:
    def __init__(self, scenario: Scenario, needs: Needs) -> None:
        self._scenario, self._needs, self._line = scenario, needs, scenario.root.line
        self._parameters = {
            name: _Parameter(f"modulepar {declaration.format(name)};", purpose, self._line)
            for name, (declaration, purpose) in _SETTINGS.items()
        }
        self._named: dict[str, str] = {}
        """The parameter of each key and global."""

    def script(self, file: str) -> list[Line]:
        scenario, needs, line = self._scenario, self._needs, self._line
        init = Flow(scenario.init, needs)
        steps = _tidied(Flow(scenario.call, needs).statements("f_end_call();", line))
        opening = self._opening()
        formal, actual = ("integer p_line := 0", "p_line") if needs.fields else ("", "")
        title = scenario.root.attributes.get("name", "")
        functions = []
        if scenario.init.steps:
            body = _tidied(init.statements("f_end_init();", line))
            functions = self._routine("function f_init()", body)
        functions += self._routine(
            f"function f_scenario({formal})", [*opening, Line("", line), *steps]
        )
        name = identifier(os.path.splitext(file)[0])
        functions += self._routine(
            f"testcase tc_{name}({formal})", [Line(f"f_scenario({actual});", line)]
        )
        return [
            *notation.comment(f"{title}\nFrom the SIPp scenario {file}.", line),
            *[Line("//", line)] * bool(scenario.root.comments),
            *notation.comments(scenario.root.comments, line),
            Line("import from SIPp all;", line),
            Line("", line),
            *self._declarations(),
            *functions,
        ]

    def _routine(self, head: str, body: list[Line]) -> list[Line]:
        line = self._line
        return [
            Line("", line),
            Line(f"{head} runs on SippCall {{", line),
            *indented(body),
            Line("}", line),
        ]

    def _opening(self) -> list[Line]:
        scenario, needs, line = self._scenario, self._needs, self._line
        kinds = [each.kind for each in scenario.call.steps if each.kind not in ("nop", "pause")]
        first = next(each for each in scenario.call.steps if each.kind == kinds[0])
        defaults = self._default_messages()
        lines = [call(needs.commands, "f_require_commands")] * bool(needs.commands)
        settings = f"{{ {', '.join(_SETTINGS)} }}"
        lines.append(
            call(line, "f_listen" if first.receives else "f_begin_call", "__FILE__", settings)
        )
        for name, at in needs.keys.items():
            lines.append(call(at, "f_key", string(name), self._parameter(name, at, "-key", "")))
        for name, at in scenario.globals.items():
            parameter = self._parameter(name, at, "-set", ' := ""')
            lines.append(call(at, "f_global", needs.variable(name, at), parameter))
        lines += defaults
        lines += [call(needs.fields, "f_use_line", "p_line")] * bool(needs.fields)
        lines += [call(needs.media, "f_open_media")] * bool(needs.media)
        for each in [each for each in scenario.call.steps if each.kind.endswith("Cmd")][:1]:
            connects = "true" if each.kind == "sendCmd" else "false"
            lines.append(call(each.line, "f_open_twin", connects=connects))
        if scenario.init.steps:
            at = scenario.init.steps[0].line
            lines += block(at, "if (f_begin_init())", [call(at, "f_init")])
        return lines + [call(first.line, "f_await_call")] * first.receives

    def _default_messages(self) -> list[Line]:
        lines = []
        for element in self._scenario.default_messages:
            name = Attributes(element).choice("id", DEFAULT_MESSAGES)
            lines += self._needs.message(element, f"f_default_message({string(name)}, ")
        return lines

    def _parameter(self, name: str, line: int, option: str, default: str) -> str:
        """A key, a global and a credential of one name share their parameter."""
        if name in self._named:
            return self._named[name]
        if len(self._named) >= MOST_PARAMETERS:
            raise InputError(f"the limit is {MOST_PARAMETERS:,} keys and globals", line)
        word = identifier(name)
        parameter = f"px_key_{word}" if word.startswith(("sip_", "sipp_")) else f"px_{word}"
        while parameter in self._parameters and f"px_{name}" not in _CREDENTIALS:
            parameter = f"px_key_{parameter[3:]}"
        declaration = f"modulepar SippText {parameter}{default};"
        self._parameters[parameter] = _Parameter(declaration, f"{option} {name[:40]}", line)
        self._named[name] = parameter
        return parameter

    def _declarations(self) -> list[Line]:
        width = max(len(each.declaration) for each in self._parameters.values())
        return [
            Line(f"{text:<{width}}  {notation.comment(purpose, line)[0].text}", line)
            for text, purpose, line in self._parameters.values()
        ]


def _tidied(lines: list[Line]) -> list[Line]:
    """With no empty line at the start, nor two in a row between steps."""
    kept: list[Line] = []
    for each in lines:
        if each.text or each.depth or (kept and kept[-1].text):
            kept.append(each)
    return kept
