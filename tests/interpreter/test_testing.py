"""Each contract test passes a sound plug-in, and fails one that has the fault it looks for."""

import os
import runpy
import socket
import threading
from contextlib import ExitStack
from pathlib import Path

import pytest

from pyttcn.interpreter.plugin import DecodeError, IncompleteError, Packet, PluginError
from pyttcn.interpreter.testing import AdapterContract, CodecContract

PACKAGE = Path(__file__).parents[2] / "examples" / "custom_adapter" / "ttcn_meter"
METER = runpy.run_path(str(PACKAGE / "__init__.py"))
Meter, MeterCodec = METER["MeterAdapter"], METER["MeterCodec"]
FRAMES = [("Meter.Frame", {"kind": "e_write", "register": 1, "amount": n}) for n in (2, 3)]
LEAKS = ExitStack()


class TestSoundAdapter(AdapterContract):
    adapter, module, include = Meter, "Meter", (PACKAGE,)

    def arguments(self, peer):
        return "127.0.0.1:0", peer

    def messages(self, peer):
        return FRAMES


class TestSoundCodec(CodecContract):
    codec, module, include = MeterCodec, "Meter", (PACKAGE,)

    def samples(self):
        return FRAMES


class KeepsItsSocket(Meter):
    def unmap(self):
        pass


class KeepsAListener(Meter):
    def map(self, *arguments):
        super().map(*arguments)
        self.port.environment.network.listen(("127.0.0.1", 0), None)


class KeepsAnAlarm(Meter):
    def send(self, value, of, to):
        super().send(value, of, to)
        self.port.environment.clock.call_later(30.0, self.unmap)


class NeedsTraffic(Meter):
    def unmap(self):
        raise AttributeError("last_peer")


class KeepsAFile(Meter):
    def unmap(self):
        super().unmap()
        LEAKS.callback(os.close, os.open(os.devnull, os.O_RDONLY))


class KeepsAThread(Meter):
    def unmap(self):
        super().unmap()
        ending = threading.Event()
        LEAKS.callback(ending.set)
        threading.Thread(target=ending.wait).start()


class WorksOnce(Meter):
    def unmap(self):
        super().unmap()
        self.port.environment.shared["closed"] = True

    def send(self, value, of, to):
        if "closed" not in self.port.environment.shared:
            super().send(value, of, to)


class DeliversText(Meter):
    trusted = True

    def received(self, data, source):
        self.port.deliver(data.hex(), "Meter.Frame")


class TracesText(Meter):
    def received(self, data, source):
        self.port.trace(Packet(False, "UDP", source, source, data.hex(), "a frame"))


class DoesNothing(Meter):
    def send(self, value, of, to):
        pass


class ChangesWhatItSends(Meter):
    def send(self, value, of, to):
        value["amount"] += 1
        super().send(value, of, to)


class ChangesWhatItDelivered(Meter):
    last = None

    def received(self, data, source):
        self.last = self.last or {}
        self.last.update(MeterCodec().decode(data, None)[0])
        self.port.deliver(self.last, "Meter.Frame")


class TrustsThePeer(Meter):
    def received(self, data, source):
        self.port.deliver(MeterCodec().decode(data, None)[0], "Meter.Frame")


class TripsOverAnAbsence(Meter):
    def failed(self, destination, cause):
        self.trouble = destination + cause


class BypassesTheNetwork(Meter):
    """It is heard only when the peer is on a real socket."""

    def send(self, value, of, to):
        if not self.port.environment.network.is_simulated:
            host, port = self.remote.split(":")
            with socket.socket(type=socket.SOCK_DGRAM) as own:
                own.sendto(b"frame", (host, int(port)))


class SwapsBytes(MeterCodec):
    def encode(self, value, of):
        return super().encode(value | {"amount": value["amount"] << 8}, of)


class TakesTheKind(MeterCodec):
    def encode(self, value, of):
        data = super().encode(value, of)
        del value["kind"]
        return data


class ReusesItsResult(MeterCodec):
    def __init__(self):
        self.result = {}

    def decode(self, data, of):
        value, size = super().decode(data, of)
        self.result.update(value)
        return self.result, size


class Pads(MeterCodec):
    def decode(self, data, of):
        return FRAMES[0][1], min(len(data), 5)


class IndexesBlindly(MeterCodec):
    def decode(self, data, of):
        return super().decode(data[:4] + bytes([data[4]]), of)


class TakesEverything(MeterCodec):
    def decode(self, data, of):
        return super().decode(data, of)[0], len(data)


class GivesNone(MeterCodec):
    def decode(self, data, of):
        try:
            return super().decode(data, of)
        except IncompleteError:
            raise
        except DecodeError:
            return None, 0


BROKEN = [
    (KeepsItsSocket, "unmap_without_traffic_frees_everything", "left the UDP socket"),
    (KeepsAListener, "unmap_without_traffic_frees_everything", "left the listener"),
    (NeedsTraffic, "unmap_without_traffic_frees_everything", "last_peer"),
    (KeepsAnAlarm, "unmap_after_traffic_frees_everything", "left an alarm for MeterAdapter.unmap"),
    (KeepsAFile, "no_file_or_thread_is_left", "left the file descriptor"),
    (KeepsAThread, "no_file_or_thread_is_left", "left the thread"),
    (WorksOnce, "it_can_be_mapped_again", "a second mapping differs"),
    (DeliversText, "what_it_hands_over_is_well_formed", "a delivered value is no Meter.Frame"),
    (TracesText, "what_it_hands_over_is_well_formed", "a packet is wrong"),
    (DoesNothing, "what_it_hands_over_is_well_formed", "nothing was sent"),
    (ChangesWhatItSends, "values_are_not_changed", "was changed"),
    (ChangesWhatItDelivered, "values_are_not_changed", "was changed"),
    (TrustsThePeer, "garbage_does_no_harm", "(?s)after b.* arrived"),
    (TripsOverAnAbsence, "a_peer_may_be_absent", "with no peer"),
    (BypassesTheNetwork, "simulation_is_like_sockets", "on sockets: .*frame"),
    (SwapsBytes, "a_value_survives_the_round_trip", "came back as"),
    (TakesTheKind, "values_are_not_changed", "was changed"),
    (ReusesItsResult, "values_are_not_changed", "was changed"),
    (Pads, "a_cut_message_is_refused", "0 bytes of"),
    (IndexesBlindly, "a_cut_message_is_refused", "index out of range"),
    (TakesEverything, "what_follows_a_message_is_left", "given twice over"),
    (GivesNone, "garbage_is_refused_or_gives_a_value", "Frame is needed, not None"),
]


def contract_for(plugin):
    contract = TestSoundAdapter() if issubclass(plugin, Meter) else TestSoundCodec()
    contract.adapter = contract.codec = plugin
    return contract


@pytest.mark.parametrize(("plugin", "test", "pattern"), BROKEN)
def test_a_broken_plugin_fails(plugin, test, pattern):
    with LEAKS, pytest.raises(Exception, match=pattern):
        getattr(contract_for(plugin), f"test_{test}")()


def test_every_contract_test_has_a_plugin_that_fails_it():
    for sound in (Meter, MeterCodec):
        tests = {each[5:] for each in dir(contract_for(sound)) if each.startswith("test_")}
        assert tests == {test for plugin, test, _ in BROKEN if issubclass(plugin, sound)}


def test_an_adapter_that_cannot_simulate_must_say_so():
    class Refuses(Meter):
        def map(self, *arguments):
            if self.port.environment.network.is_simulated:
                raise PluginError("a meter is outside the simulation")
            super().map(*arguments)

    honest, silent = contract_for(Refuses), contract_for(Meter)
    honest.can_simulate = silent.can_simulate = False
    honest.test_simulation_is_like_sockets()
    with pytest.raises(AssertionError, match="must refuse"):
        silent.test_simulation_is_like_sockets()
