"""The Meter protocol. A frame is one UDP datagram: kind, register, amount and a checksum."""

from struct import Struct

from pyttcn.interpreter import plugin

FIELDS = Struct("!BBH")
SIZE = FIELDS.size + 1
KINDS = ("e_read", "e_write", "e_value", "e_refused")


def f_checksum(data):
    return -sum(data) % 256


class MeterCodec(plugin.Codec):
    def encode(self, value, of):
        data = FIELDS.pack(KINDS.index(value["kind"]), value["register"], value["amount"])
        return data + bytes([f_checksum(data)])

    def decode(self, data, of):
        if len(data) < SIZE:
            raise plugin.IncompleteError(f"a frame has {SIZE} bytes")
        kind, register, amount = FIELDS.unpack_from(data)
        if f_checksum(data[:SIZE]) or kind >= len(KINDS):
            raise plugin.DecodeError("a wrong checksum, or an unknown kind")
        return {"kind": KINDS[kind], "register": register, "amount": amount}, SIZE


class MeterAdapter(plugin.Adapter):
    socket = None
    trouble = None

    def map(self, local="127.0.0.1:0", remote=""):
        self.remote = remote
        # The network that it is given is real or simulated; the adapter need not know which.
        network = self.port.environment.network
        self.socket = network.bind(plugin.parse_address(local), self.received, self.failed)

    def unmap(self):
        if self.socket:
            self.socket.close()

    def send(self, value, of, to):
        is_raw = of.kind == "octetstring"
        data = value if is_raw else MeterCodec().encode(value, of)
        destination = plugin.parse_address(to or self.remote)
        label = "raw bytes" if is_raw else value["kind"]
        self.port.trace(plugin.Packet(True, "UDP", self.socket.local, destination, data, label))
        self.socket.send(data, destination)

    def received(self, data, source):
        try:
            value, size = MeterCodec().decode(data, self.port.environment.type("Meter.Frame"))
            if size < len(data):
                raise plugin.DecodeError("bytes after the frame")
            name, label = "Meter.Frame", value["kind"]
        except plugin.DecodeError as error:  # A peer's mistake is for the test to judge.
            value, name, label = data, "octetstring", str(error)
        packet = plugin.Packet(False, "UDP", source, self.socket.local, data, label)
        self.port.trace(packet)
        self.port.deliver(value, name, sender=plugin.format_address(source), packet=packet)

    def failed(self, destination, cause):
        self.trouble = f"{plugin.format_address(destination)}: {cause}"

    def explain_silence(self):
        return self.trouble
