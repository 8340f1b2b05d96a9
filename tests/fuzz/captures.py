"""Capture files, from their bytes to the findings and the converted tests."""

import gzip
import io
from contextlib import suppress
from itertools import groupby

from fuzz.codec_rules import samples_of

from pyttcn.interpreter.plugin import PluginError
from pyttcn.stdlib.captures.conversion.script import script_of
from pyttcn.stdlib.captures.findings import findings_of
from pyttcn.stdlib.captures.hops import sightings_of
from pyttcn.stdlib.captures.messages.sources import source_of
from pyttcn.stdlib.captures.packets.files import Content
from support import capture_files as c
from support import captured_calls as calls

WORDS = [b"\r\n", b"\r\n\r\n", b";tag=", b"SIP/2.0 401 ", b"CANCEL", b"REFER", b"REGISTER", b"HEP3"]


def seeds():
    packets, messages = (samples_of(f"captures/test_{e}.py") for e in ("packets", "messages"))
    yield calls.capture(calls.proxied(calls.cancelled_call()))
    yield c.pcap(packets["TUNNELS"].values())
    yield c.pcapng([(c.RAW, 9)], [(0, 1, e) for e in c.fragments(calls.INVITE, 200, c.A6, c.B6)])
    yield c.pcap(messages["segments"](messages["NOTIFY"] + calls.INVITE, 200))
    yield c.pcap([c.tcp(messages["HANDSHAKE"] + messages["frame"](calls.INVITE), 1)])
    yield gzip.compress(calls.capture(calls.plain_call()), mtime=0)
    yield calls.capture(calls.long_call())
    for link, frame in packets["LINKS"].values():
        yield c.pcap([frame], link=link)


def check(data):
    try:
        source = source_of(Content(io.BytesIO(data)), lambda *_: None)
    except PluginError:
        return
    messages = sorted(source, key=lambda each: each.call_id)
    assert source.contents()
    for _, call in groupby(messages, lambda each: each.call_id):
        sightings = sightings_of(list(call))
        assert all(each.text for each in findings_of(sightings, 100.0))
        for is_caller in (True, False):
            with suppress(PluginError):
                text = script_of(sightings, is_caller, "a call", lambda _: None)
                assert text.replace("\n", "").isprintable()
                code = (e for e in text.split("\n") if not e.lstrip().startswith("//"))
                assert "".join(code).count('"') % 2 == 0, "a string is left open"
