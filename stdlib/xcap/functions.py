"""The external functions of XCAP, where each is described."""

from typing import Any

from pyttcn.interpreter.plugin import Environment, PluginError, Type, differences, environment
from pyttcn.stdlib.http.messages import Record, body_of, header, label, origin_form, with_body
from pyttcn.stdlib.xcap.server import Request, Server

_TEXT = Type("universal charstring", "universal charstring")


def server_of(side: Environment) -> Server:
    if "xcap" not in side.shared:
        side.shared["xcap"] = Server(side.random.randbytes(4).hex())
    server: Server = side.shared["xcap"]
    return server


def f_xcap_answer(request: Record) -> Record:
    content_type, if_match, if_none_match = (
        header(request["headers"], name) for name in ("content-type", "if-match", "if-none-match")
    )
    target, body = origin_form(request["target"]), body_of(request)
    answer = server_of(environment()).answer(
        Request(request["method"], target, content_type, body, if_match, if_none_match)
    )
    if answer.problem:
        environment().log(f"XCAP refused {label(request)} with {answer.status}: {answer.problem}")
    texts = {"Content-Type": answer.content_type, "ETag": answer.etag, "Allow": answer.allow}
    headers = [{"name": name, "text": text} for name, text in texts.items() if text]
    response = {"status": answer.status, "reason": "", "headers": headers}
    return with_body(response, answer.body.encode())


def f_xcap_put(path: str, xml: str) -> None:
    request = Request("PUT", origin_form(path), None, xml.encode(errors="replace"), is_own=True)
    if problem := server_of(environment()).answer(request).problem:
        raise PluginError(f"XCAP cannot put {path}: {problem}")


def f_xcap_get(path: str) -> str:
    answer = server_of(environment()).answer(Request("GET", origin_form(path)))
    if answer.status not in (200, 404):
        raise PluginError(f"XCAP cannot get {path}: {answer.problem}")
    return answer.body


def f_xcap_set_schema(auid: str, template: Any) -> None:
    def fault(text: str) -> str:
        found = differences(text, template, _TEXT)
        return "; ".join(f"expected {e.expected}, but got {e.found or 'none'}" for e in found)

    server_of(environment()).own_schemas[auid] = fault


def f_xcap_reset() -> None:
    server_of(environment()).reset()
