from ttcn_meter import MeterAdapter, MeterCodec

from pyttcn.interpreter.testing import AdapterContract, CodecContract

FRAMES = [
    ("Meter.Frame", {"kind": "e_read", "register": 0, "amount": 0}),
    ("Meter.Frame", {"kind": "e_write", "register": 255, "amount": 65535}),
]


class TestAdapter(AdapterContract):
    adapter = MeterAdapter
    module = "Meter"

    def arguments(self, peer):
        return "127.0.0.1:0", peer

    def messages(self, peer):
        return FRAMES


class TestCodec(CodecContract):
    codec = MeterCodec
    module = "Meter"

    def samples(self):
        return FRAMES
