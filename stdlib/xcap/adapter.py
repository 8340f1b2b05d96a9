"""The adapter behind `with { extension "adapter xcap" }`: TS 34.229-3 clause 6.5."""

from typing import Any

from pyttcn.interpreter.plugin import Adapter, PluginError, Type
from pyttcn.stdlib.http.messages import origin_form
from pyttcn.stdlib.xcap.functions import server_of
from pyttcn.stdlib.xcap.server import Answer, Request


class XcapAdapter(Adapter):
    def map(self, *arguments: Any) -> None:
        if self.port.settings:
            raise PluginError(f"an XCAP port has no setting {min(self.port.settings)!r}")

    def send(self, value: Any, of: Type, to: Any) -> None:
        server, answer = server_of(self.port.environment), Answer(200)
        if value["method"] == "RESET":
            server.reset()
        else:
            target = origin_form(value["xcapExpression"])
            body = value.get("xmlBody", "").encode(errors="replace")
            answer = server.answer(Request(value["method"], target, value.get("contentType"), body))
        fields = {
            "errorInfo": answer.problem and f"{answer.status} {answer.problem}",
            "contentType": answer.content_type,
            "xmlBody": answer.body,
        }
        self.port.deliver({name: text for name, text in fields.items() if text}, "XCAP.XCAP_RSP")
