"""The external functions of IPL4asp_PT.

They are found by their names in any module, since a suite declares them again for each dual-faced
port that it builds on this one.
"""

from collections.abc import Callable
from functools import wraps
from typing import Any

from pyttcn.interpreter.plugin import PluginError, Reference, adapter_of
from pyttcn.stdlib.titan.ipl4 import options
from pyttcn.stdlib.titan.ipl4.connections import Connection, Measure, PortError
from pyttcn.stdlib.titan.ipl4.port import Ipl4Port
from pyttcn.stdlib.titan.values import Record, fitted


def _adapter(port: Any) -> Ipl4Port:
    adapter = adapter_of(port)
    if not isinstance(adapter, Ipl4Port):
        raise PluginError("this function needs a mapped port of IPL4asp_PT, and not --loopback")
    return adapter


def _with_result(*, is_told: bool = False) -> Callable[[Callable[..., Record]], Any]:
    """With `is_told`, extendedPortEvents also sends the `Result` as an event."""

    def decorate(function: Callable[..., Record]) -> Callable[..., Any]:
        @wraps(function)
        def call(port: Any, *arguments: Any) -> Any:
            adapter = _adapter(port)
            try:
                result = function(adapter, *arguments)
            except PortError as error:
                result = error.result
            if is_told and adapter.tells_results:
                adapter.event("result", result)
            return fitted(result, adapter.incoming("ASP_Event").fields["result"])

        return call

    return decorate


def _done(connection: Connection) -> Record:
    return {"connId": connection.number}


@_with_result(is_told=True)
def f_IPL4_listen(port: Ipl4Port, host: str, number: int, proto: Record, given: Any = ()) -> Record:
    return _done(port.listen(host, number, next(iter(proto)), given))


@_with_result(is_told=True)
def f_IPL4_connect(
    port: Ipl4Port,
    remote_host: str,
    remote_port: int,
    host: str,
    local_port: int,
    number: int,
    proto: Record,
    given: Any = (),
) -> Record:
    remote, local = (remote_host, remote_port), (host, local_port)
    connection = port.connect(remote, local, number, next(iter(proto)), given)
    code = None if connection.is_announced else "ERROR_TEMPORARILY_UNAVAILABLE"
    return {**_done(connection), "errorCode": code}


@_with_result(is_told=True)
def f_IPL4_close(port: Ipl4Port, number: int, proto: Record | None = None) -> Record:
    connection = port.connection(number, proto)
    port.close(connection)
    return _done(connection)


@_with_result()
def f_IPL4_ConnId_release(port: Ipl4Port, number: int) -> Record:
    """An id is never used twice, so there is nothing to give back."""
    if number in port.connections:
        raise PortError("ERROR_INVALID_INPUT_PARAMETER", f"the connection {number} is open")
    return {"connId": number}


@_with_result()
def f_IPL4_send(port: Ipl4Port, asp: Record, sent: Reference) -> Record:
    sent.value = 0
    connection = port.transmit(asp)
    sent.value = len(asp["msg"])
    return _done(connection)


f_IPL4_sendto = f_IPL4_send


@_with_result()
def f_IPL4_setOpt(port: Ipl4Port, given: list[Record], number: int = -1, *_: Record) -> Record:
    options.check(given, opens=False)
    return {} if number == -1 else _done(port.connection(number))


@_with_result()
def f_IPL4_setUserData(port: Ipl4Port, number: int, data: int) -> Record:
    connection = port.connection(number)
    connection.user_data = data
    return _done(connection)


@_with_result()
def f_IPL4_getUserData(port: Ipl4Port, number: int, data: Reference) -> Record:
    connection = port.connection(number)
    data.value = connection.user_data
    return _done(connection)


@_with_result()
def f_IPL4_getConnectionDetails(port: Ipl4Port, number: int, what: str, found: Reference) -> Record:
    connection = port.connection(number)
    about = connection.description
    details = {
        "IPL4_LOCALADDRESS": {
            "local": {"hostName": about["locName"], "portNumber": about["locPort"]}
        },
        "IPL4_REMOTEADDRESS": {
            "remote": {"hostName": about["remName"], "portNumber": about["remPort"]}
        },
        "IPL4_PROTO": {"proto": about["proto"]},
        "IPL4_USERDATA": {"userData": connection.user_data},
        "IPL4_PARENTIDX": {"parentIdx": connection.parent},
    }
    if what not in details:
        raise PluginError(f"not supported: {what} in f_IPL4_getConnectionDetails")
    found.value = details[what]
    return _done(connection)


def _measured(port: Any, number: int) -> Ipl4Port | Connection | None:
    adapter = _adapter(port)
    return adapter if number == -1 else adapter.connections.get(number)


def _measure(function: Any, arguments: list[int]) -> Measure:
    function = function.value if isinstance(function, Reference) else function
    if not callable(function):
        raise PluginError("the function for message lengths is null or unbound")
    return Measure(function, arguments)


def f_IPL4_setGetMsgLen(port: Any, number: int, function: Any, arguments: list[int]) -> None:
    if owner := _measured(port, number):
        owner.measure = _measure(function, arguments)


def f_IPL4_setGetMsgLen_forConnClosedEvent(
    port: Any, number: int, function: Any, arguments: list[int]
) -> None:
    if owner := _measured(port, number):
        owner.last_measure = _measure(function, arguments)


def f_IPL4_fixedMsgLen(stream: bytes, arguments: Reference) -> int:
    """For a message that holds its length at a fixed place."""
    if len(arguments.value) < 5:
        raise PluginError("f_IPL4_fixedMsgLen needs five arguments")
    offset, size, addend, factor, is_little_endian = arguments.value[:5]
    if len(stream) < offset + size:
        return -1
    field = stream[offset : offset + size]
    length: int = (
        int.from_bytes(field, "little" if is_little_endian == 1 else "big") * factor + addend
    )
    return len(stream) if length < 0 else length
