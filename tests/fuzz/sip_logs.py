"""Logs and pasted messages, through all that a capture goes through."""

from contextlib import suppress

from fuzz import captures
from fuzz.codec_rules import samples_of

from pyttcn.interpreter.plugin import PluginError
from pyttcn.stdlib.sip.codec.saved import as_sent
from pyttcn.stdlib.sip.text.pasted import headers_of_message

WORDS = [b"\n\n", b"^M", b"#015#012", b"\\r\\n", b"..", b"> ", b" -> ", b"SIP/2.0 200 ", b"v=0\n"]


def seeds():
    samples = samples_of("captures/test_logs.py")
    for index, write in enumerate(samples["WRITERS"].values()):
        chosen = samples["SENT"][0], samples["SENT"][1 + index % 9]
        yield "".join(write(samples["text_of"](each)) for each in chosen).encode()


def check(data):
    captures.check(data)
    with suppress(PluginError):
        as_sent(data)
    with suppress(PluginError):
        headers_of_message(data.decode(errors="replace"))
