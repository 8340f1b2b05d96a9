"""The external functions of SIPp_Actions."""

import time
from itertools import zip_longest

from pyttcn.interpreter.plugin import PluginError, environment, trusted
from pyttcn.stdlib.sipp.calls import authentication
from pyttcn.stdlib.sipp.calls.adapter import call_of
from pyttcn.stdlib.sipp.calls.injection import line_number
from pyttcn.stdlib.sipp.calls.settings import address_of, transport_of
from pyttcn.stdlib.sipp.reading import distributions, regular_expressions
from pyttcn.stdlib.sipp.reading.keywords import text_template, to_bytes, to_text

_LONGEST_QUOTED = 200


@trusted
def fx_text(number: int, text: str) -> str:
    return to_text(call_of(number).context.text(text))


def fx_key(number: int, name: str, value: str) -> None:
    call_of(number).context.keys[name] = to_bytes(value)


def fx_global(number: int, name: str, value: str) -> None:
    call_of(number).context.series.globals.setdefault(name, to_bytes(value) or None)


def fx_begin_init(number: int) -> bool:
    series = call_of(number).context.series
    has_run, series.has_run_init = series.has_run_init, True
    return not has_run


def fx_end_init(number: int) -> None:
    call = call_of(number)
    call.context.variables.own.clear()
    call.skip_number()


def fx_assign(number: int, name: str, value: float | bool) -> None:
    call_of(number).context.variables[name] = value


fx_assign_boolean = fx_assign


def fx_assign_text(number: int, name: str, text: str) -> None:
    context = call_of(number).context
    context.variables[name] = context.text(text)


@trusted
def fx_number(number: int, name: str) -> float:
    return call_of(number).context.variables.number(name)


@trusted
def fx_string(number: int, name: str) -> str:
    return to_text(call_of(number).context.variables.string(name))


@trusted
def fx_described(number: int, name: str) -> str:
    value = call_of(number).context.variables[name]
    if isinstance(value, bytes):
        return f"is the text {_quoted(value)}"
    return "has no value" if value is None else f"is {str(value).lower()}"


@trusted
def fx_is_set(number: int, name: str) -> bool:
    return call_of(number).context.variables.is_set(name)


def fx_to_number(number: int, name: str, source: str) -> None:
    variables = call_of(number).context.variables
    if (value := variables.spelt_number(source)) is None:
        environment().log(f"${source} is no number, so ${name} stays as it is")
    else:
        variables[name] = value


def fx_trim(number: int, name: str) -> None:
    variables = call_of(number).context.variables
    variables[name] = variables.string(name).strip()


def fx_time_of_day(number: int, whole: str, rest: str) -> None:
    context = call_of(number).context
    side = context.environment
    now = side.clock.now() if side.network.is_simulated else time.time()
    seconds, microseconds = divmod(round(now * 1e6), 1_000_000)
    context.variables[whole], context.variables[rest] = float(seconds), float(microseconds)


def f_strcmp(left: str, right: str) -> float:
    pairs = zip_longest(to_bytes(left), to_bytes(right), fillvalue=0)
    return float(next((first - second for first, second in pairs if first != second), 0))


def f_sample(name: str, parameters: list[float]) -> float:
    return distributions.sample(environment().random, name, parameters)


@trusted
def fx_ereg(
    number: int,
    expression: str,
    names: str,
    check: str,
    header: str,
    in_body: bool,
    variable: str,
    occurrence: int,
    starts_line: bool,
    any_case: bool,
) -> str:
    """Returns why the check fails, if it does."""
    call = call_of(number)
    message, variables = call.subject, call.context.variables
    if variable:
        text, where = variables.string(variable), f"${variable}"
    elif header:
        text = message.after(to_bytes(header), occurrence, starts_line, any_case)
        name = header.strip() + f" (number {occurrence})" * (occurrence > 1)
        where = f"{name} in {message.label}"
        if not text and check == "MUST_MATCH_E":
            return f"{message.label} should have {name} with a match for {expression}, but has none"
    elif in_body:
        text, where = message.body, f"the body of {message.label}"
    else:
        text, where = message.data, message.label
    found = regular_expressions.search(expression, text)
    for name, group in (
        zip(names.split(","), (found[0], *found.groups()), strict=False) if found else ()
    ):
        if group is not None:
            variables[name] = group
    if found and check == "MUST_NOT_MATCH_E":
        return f"{where} should have no match for {expression}, but has {_quoted(found[0])}"
    if not found and check == "MUST_MATCH_E":
        value = f"is {_quoted(text)}" if variable or header else "has none"
        return f"{where} should have a match for {expression}, but {value}"
    return ""


def _quoted(text: bytes) -> str:
    """Not cut short, since a secret is masked only where it is whole."""
    return f'"{to_text(text)}"' if len(text) <= _LONGEST_QUOTED else f"{len(text)} bytes"


def fx_verify_auth(number: int, user: str, password: str) -> bool:
    call = call_of(number)
    text = call.context.text
    return authentication.is_authorized(call.subject, text(user), text(password))


def fx_use_line(number: int, line: int) -> None:
    call_of(number).context.line = line


def fx_lookup(number: int, file: str, field: str) -> float:
    context = call_of(number).context
    return float(context.injection_file(to_text(context.text(file))).lookup(context.text(field)))


def fx_replace(number: int, file: str, line: str, value: str) -> None:
    context = call_of(number).context
    at = line_number(context.text(line)) if line else None
    context.injection_file(to_text(context.text(file))).replace(at, context.text(value))


def fx_start_rtd(number: int, name: str) -> None:
    stopwatches = call_of(number).stopwatches
    if stopwatches.get(name, 0.0) is not None:
        stopwatches[name] = environment().clock.now()


@trusted
def fx_stop_rtd(number: int, name: str, repeats: bool) -> str:
    call = call_of(number)
    began = call.stopwatches.get(name, call.began)
    if began is None:
        return ""
    if not repeats:
        call.stopwatches[name] = None
    side = environment()
    seconds = side.clock.now() - began
    if side.load:
        side.load.note_time(side, f"response time {name}", seconds, is_main=name in ("1", "true"))
    return f"response time {name}: {seconds * 1000:.1f} ms"


def fx_count(number: int, name: str) -> int:
    counters = call_of(number).context.series.counters
    counters[name] += 1
    return counters[name]


def fx_set_destination(number: int, host: str, port: str, transport: str) -> None:
    call = call_of(number)
    context, board = call.context, call.board
    host, transport = to_text(context.text(host)).strip("[]"), to_text(context.text(transport))
    if transport_of(transport, "the protocol of setdest") != context.settings.transport:
        raise PluginError(f"setdest cannot change from {context.settings.transport} to {transport}")
    port = to_text(context.text(port)).partition(".")[0]
    address = address_of(f"[{host}]:{port}", "the destination of setdest")
    call.flow, call.destination = None, board.socket_address(address, board.host)


def fx_close_connection(number: int) -> None:
    call_of(number).close_connection()


def fx_restore_pause(number: int, tick: float) -> None:
    call_of(number).restored_pause = tick


def f_require_commands() -> None:
    if not environment().allows_commands:
        raise PluginError("this scenario runs a command: read it, and then give --allow-commands")


def fx_exec(number: int, command: str) -> None:
    from pyttcn.stdlib.sipp.calls import commands

    f_require_commands()
    commands.start(text_template(command), call_of(number).context)


def fx_open_media(number: int) -> None:
    _ = call_of(number).board.media


def fx_rtp_echo(number: int, is_on: bool) -> None:
    call_of(number).board.media.is_echo_paused = not is_on


def fx_play_pcap(number: int, file: str, kind: str) -> None:
    from pyttcn.stdlib.sipp.calls import playing

    playing.play_capture(call_of(number), file, kind)


def fx_play_dtmf(number: int, digits: str) -> None:
    from pyttcn.stdlib.sipp.calls import playing

    playing.play_digits(call_of(number), digits)


def fx_rtp_stream(number: int, order: str) -> None:
    from pyttcn.stdlib.sipp.calls import playing

    playing.stream(call_of(number), order)
