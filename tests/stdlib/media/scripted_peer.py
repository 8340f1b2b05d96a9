"""A plug-in for the stand-in of test_peers.py: it sends the packets that a case lists.

Of the library it uses only G.711 and SRTP, which have tests of their own.
"""

import struct
from base64 import b64encode
from functools import partial
from math import sin, tau
from random import Random
from typing import NamedTuple

from pyttcn.interpreter.plugin import environment
from pyttcn.stdlib.media.audio.g711 import LAWS
from pyttcn.stdlib.media.streams.agreement import Key
from pyttcn.stdlib.media.streams.srtp import Context

PEER, BESIDE, STRANGER = ("127.0.0.1", 7000), ("127.0.0.1", 7100), ("127.0.0.2", 7000)
SUITE, SECRET = "AES_CM_128_HMAC_SHA1_80", bytes(range(30))
KEY = b64encode(SECRET).decode()
USUAL = "RTP/AVP 0 101|a=rtpmap:101 telephone-event/8000"
SECURE = f"RTP/SAVP 0|a=crypto:1 {SUITE} inline:{KEY}"


class Rtp(NamedTuple):
    time: float
    kind: int
    number: int
    timestamp: int
    payload: bytes
    marker: bool = False
    ssrc: int = 1
    source: tuple = PEER
    extras: bool = False
    key: Key | None = None

    def data(self):
        fields = (
            self.marker << 7 | self.kind,
            self.number % 2**16,
            self.timestamp % 2**32,
            self.ssrc,
        )
        if not self.extras:
            return struct.pack("!BBHII", 0x80, *fields) + self.payload
        csrc_and_extension = bytes.fromhex("00000009 bede0001 10aa0000")
        return struct.pack("!BBHII", 0xB1, *fields) + csrc_and_extension + self.payload + b"\0\0\3"


def audio(sample, seconds=1.0, milliseconds=20, law="pcmu", kind=0, start=0.0, first=100, **more):
    size = 8 * milliseconds
    data = LAWS[law].encode(round(sample(n)) for n in range(int(seconds * 8000)))
    return [
        Rtp(start + at / 8000, kind, first + at // size, at, data[at : at + size], **more)
        for at in range(0, len(data), size)
    ]


def tone(*frequencies, peak=6000, **how):
    return audio(lambda n: sum(peak * sin(tau * each * n / 8000) for each in frequencies), **how)


def noise(spread, under=0, **how):
    random = Random(1)
    return audio(lambda n: random.gauss(0, spread) + under * sin(tau * 440 * n / 8000), **how)


def digits(text, kind=101, apart=0.2, **more):
    """Each has four packets and three ends."""
    packets = []
    for at, digit in enumerate(text):
        for step in range(7):
            fields = "0123456789*#".index(digit), 0x8A if step > 3 else 10, 160 * min(step + 1, 5)
            when, payload = apart * at + 0.02 * step, struct.pack("!BBH", *fields)
            stamp = round(8000 * apart * at)
            packets.append(Rtp(when, kind, 7 * at + step, stamp, payload, step == 0, **more))
    return packets


def each(packets, **changes):
    """Each change is a function of the packet's place, and the packet."""
    return [
        it._replace(**{name: change(at, it) for name, change in changes.items()})
        for at, it in enumerate(packets)
    ]


def without(packets, is_lost):
    return [it for at, it in enumerate(packets) if not is_lost(at)]


class Case(NamedTuple):
    check: str
    packets: object
    reason: str = ""
    """Words of the failure. With none, the case must pass."""
    media: str = USUAL
    before: str = ""
    host: str = "127.0.0.1"


HEAR, SILENCE, SPEECH = "f_hear_tone(d, 440.0)", "f_hear_silence(d, 0.5)", "f_hear_speech(d)"
KEYS, QUALITY = 'f_hear_dtmf(d, "112#")', "f_pause(1.9); f_check_quality(d)"
SRTP, SYMMETRIC = "f_use_srtp();", 'f_set("symmetric", "true");'
A, LONG, PRESSED = tone(440), tone(440, seconds=2.5), digits("112#")
COMFORT = [Rtp(0.1 * n, 13, n, 800 * n, b"\x40") for n in range(12)]
RIGHT, WRONG = Key(SUITE, SECRET), Key(SUITE, bytes(30))

CASES = {
    # ---- A tone, however it is packed
    "ten_milliseconds": Case(HEAR, tone(440, milliseconds=10)),
    "thirty_milliseconds": Case(HEAR, tone(440, milliseconds=30)),
    "long_packets": Case(HEAR, tone(440, milliseconds=120)),
    "pcma": Case(HEAR, tone(440, law="pcma", kind=8), media="RTP/AVP 8"),
    "second_codec": Case(HEAR, tone(440, law="pcma", kind=8), media="RTP/AVP 0 8"),
    "dynamic_number": Case(HEAR, tone(440, kind=97), media="RTP/AVP 97|a=rtpmap:97 pcmu/8000/1"),
    "header_extras": Case(HEAR, tone(440, extras=True)),
    "wrapping": Case(HEAR, each(tone(440, first=65530), timestamp=lambda _, p: p.timestamp - 999)),
    "new_ssrc": Case(HEAR, tone(900, seconds=0.3) + tone(440, start=0.3, first=7, ssrc=2)),
    "new_numbering": Case(HEAR, tone(900, seconds=0.3) + tone(440, start=0.3, first=30000)),
    "faint": Case(HEAR, tone(440, peak=300)),
    "in_noise": Case(HEAR, noise(1000, under=6000)),
    "clipped": Case(HEAR, audio(lambda n: max(-9e3, min(9e3, 2e4 * sin(tau * 440 * n / 8000))))),
    "one_percent_off": Case(HEAR, tone(444.4)),
    "high": Case("f_hear_tone(d, 3400.0)", tone(3450)),
    "low": Case("f_hear_tone(d, 100.0)", tone(100)),
    "lossy": Case(HEAR, without(A, lambda at: at % 9 == 4)),
    "swapped": Case(HEAR, each(A, time=lambda at, p: p.time + 0.03 * (at % 7 == 3))),
    "beside_a_stranger": Case(HEAR, A + tone(900, source=STRANGER)),
    # ---- What is no such tone
    "three_percent_low": Case(HEAR, tone(425), "a tone of 425 Hz"),
    "ten_percent_high": Case(HEAR, tone(484), "a tone of 484 Hz"),
    "octave": Case(HEAR, tone(880), "a tone of 880 Hz"),
    "high_and_off": Case("f_hear_tone(d, 3400.0)", tone(3500), "a tone of 3500 Hz"),
    "dial_tone": Case(HEAR, tone(350, 440), "tones of 350 and 440 Hz"),
    "between_two": Case("f_hear_tone(d, 460.0)", tone(440, 480), "but heard"),
    "noise": Case(HEAR, noise(5000), "no steady tone"),
    "crosstalk": Case(HEAR, tone(440, peak=40), "only silence"),
    "offset": Case("f_hear_sound(d)", audio(lambda _: -32000), "only silence"),
    "comfort_noise": Case(HEAR, COMFORT, "comfort noise"),
    "beeps": Case(HEAR, without(LONG, lambda at: at % 20 > 8), "but heard"),
    "one_packet_repeated": Case(HEAR, each(A, number=lambda *_: 5), "a repeated sequence number"),
    "old_audio": Case(f"f_pause(1.1); {HEAR}", A, "no RTP came"),
    "sent_against_the_sdp": Case(HEAR, A, "does not let the peer send", f"{USUAL}|a=recvonly"),
    "stranger": Case(HEAR, tone(440, source=STRANGER), "from a stranger at 127.0.0.2:7000"),
    "other_port": Case(HEAR, tone(440, source=BESIDE), "from a stranger at 127.0.0.1:7100"),
    "unknown_type": Case(HEAR, tone(440, kind=99), "unknown payload type 99"),
    "codec_not_answered": Case(HEAR, tone(440, law="pcma", kind=8), "unknown payload type 8"),
    "host_name": Case(HEAR, A, "pbx.test in place of an IP address", host="pbx.test"),
    # ---- Silence and speech
    "silent_comfort_noise": Case(SILENCE, COMFORT),
    "silent_faint_noise": Case(SILENCE, noise(40)),
    "silent_beside_a_stranger": Case(SILENCE, noise(0) + tone(440, source=STRANGER)),
    "click": Case(SILENCE, [A[25]], "a click"),
    "every_other_packet": Case(SILENCE, without(A, lambda at: at % 2), "expected silence"),
    "only_a_stranger": Case(SILENCE, tone(440, source=STRANGER), "cannot tell"),
    "silence_of_unknown_type": Case(SILENCE, tone(440, kind=99), "cannot tell"),
    "noise_for_speech": Case(SPEECH, noise(3000), "no steady tone"),
    "beeps_for_speech": Case(
        SPEECH, audio(lambda n: n % 1900 < 1400 and 6e3 * sin(n)), "but heard"
    ),
    # ---- Digits
    "digits": Case(KEYS, PRESSED),
    "digits_twice": Case(KEYS, PRESSED + each(PRESSED, time=lambda _, p: p.time + 0.15)),
    "digits_without_ends": Case(KEYS, without(PRESSED, lambda at: at % 7 > 3)),
    "digits_with_only_ends": Case(KEYS, without(PRESSED, lambda at: at % 7 < 6)),
    "digits_without_either": Case(KEYS, without(PRESSED, lambda at: not 0 < at % 7 < 4)),
    "digits_with_late_ends": Case(KEYS, each(PRESSED, time=lambda at, p: p.time + at % 7 // 5 / 4)),
    "digits_backwards": Case(
        KEYS, each(PRESSED, time=lambda at, _: at // 7 / 5 + (6 - at % 7) / 50)
    ),
    "digit_overtaken": Case(KEYS, each(PRESSED, time=lambda at, p: p.time + 0.3 * (at // 7 == 2))),
    "digits_all_marked": Case(KEYS, each(PRESSED, marker=lambda *_: True)),
    "digits_back_to_back": Case(KEYS, without(digits("112#", apart=0.1), lambda at: at % 7 > 4)),
    "digits_with_running_timestamps": Case(
        KEYS, each(PRESSED, timestamp=lambda at, p: p.timestamp + 160 * min(at % 7, 4))
    ),
    "digits_of_another_type": Case(
        KEYS, digits("112#", 96), media="RTP/AVP 0 96|a=rtpmap:96 telephone-event/8000"
    ),
    "digits_of_our_type": Case(
        KEYS, PRESSED, media="RTP/AVP 0 96|a=rtpmap:96 telephone-event/8000"
    ),
    "digit_in_segments": Case(
        'f_hear_dtmf(d, "1")',
        [Rtp(0, 101, 1, 0, b"\1\0\xff\0", True), Rtp(0.1, 101, 3, 0xFFFF, b"\1\x80\0\xa0")],
    ),
    "digits_in_one_packet": Case(
        'f_hear_dtmf(d, "12")', [Rtp(0, 101, 1, 0, b"\1\x80\3\0\2\x80\3\0")]
    ),
    "digit_missing": Case(KEYS, digits("12#"), "but 12 came"),
    "digit_too_many": Case(KEYS, digits("112##"), "but 112## came"),
    "digits_too_few": Case(KEYS, digits("11"), "only 11 came"),
    "digits_of_a_stranger": Case(KEYS, digits("112#", source=STRANGER), "from a stranger"),
    # ---- Quality
    "quality": Case(QUALITY, LONG + each(LONG, time=lambda _, p: p.time + 0.01)),
    "quality_across_ssrcs": Case(QUALITY, A + tone(440, seconds=2, start=1.0, first=9000, ssrc=2)),
    "loss": Case(QUALITY, without(LONG, lambda at: at in (10, 11, 50)), "(3 of "),
    "jitter": Case(QUALITY, each(LONG, time=lambda at, p: p.time + at % 2 / 20), "a jitter of"),
    "stopped": Case(QUALITY, A, "no RTP came"),
    # ---- SRTP
    "srtp": Case(HEAR, tone(440, key=RIGHT, first=65530, extras=True), "", SECURE, SRTP),
    "srtp_short_tag_and_mki": Case(
        HEAR,
        tone(440, key=Key(SUITE[:-2] + "32", SECRET, b"\0\7")),
        media=f"RTP/SAVP 0|a=crypto:2 {SUITE[:-2]}32 inline:{KEY}!2^31!7:2",
        before=SRTP,
    ),
    "wrong_key": Case(HEAR, tone(440, key=WRONG), "a wrong key", SECURE, SRTP),
    "wrong_key_for_silence": Case(SILENCE, tone(440, key=WRONG), "a wrong key", SECURE, SRTP),
    "not_encrypted": Case(HEAR, A, "failed SRTP authentication", SECURE, SRTP),
    "no_key": Case(HEAR, A, "no a=crypto line", "RTP/SAVP 0", SRTP),
    "other_tag": Case(HEAR, A, "the tag and suite", SECURE.replace("o:1", "o:9"), SRTP),
    # ---- NAT
    "latched": Case(HEAR, tone(440, source=BESIDE), before=SYMMETRIC),
    "latched_behind_a_proxy": Case(
        HEAR, tone(440, source=STRANGER), "", USUAL, SYMMETRIC, "10.1.1.1"
    ),
    "not_latched": Case(HEAR, A, "the private address 10.1.1.1:7000", host="10.1.1.1"),
    "no_latching_to_another_host": Case(
        HEAR, tone(440, source=STRANGER), "from a stranger", before=SYMMETRIC
    ),
    "no_second_latching": Case(
        HEAR, noise(0) + tone(440, source=BESIDE, start=0.1), "only silence", before=SYMMETRIC
    ),
    "the_peer_displaces_a_stranger": Case(
        HEAR, noise(0, start=0.1) + tone(440, source=BESIDE), "from a stranger", before=SYMMETRIC
    ),
}


def fx_answer(name):
    case = CASES[name]
    head = f"v=0|o=- 1 1 IN IP4 127.0.0.1|s=-|c=IN IP4 {case.host}|t=0 0|m=audio 7000 "
    return f"{head}{case.media}|".replace("|", "\r\n").replace("!", "|")


def fx_send(name, port):
    side, packets = environment(), CASES[name].packets
    sockets = {e: side.network.bind(e, _ignore, _ignore) for e in (PEER, BESIDE, STRANGER)}
    contexts = {key: Context(key) for key in {it.key for it in packets} if key}
    for it in packets:
        data = contexts[it.key].protect(it.data()) if it.key else it.data()
        side.clock.call_later(it.time, partial(sockets[it.source].send, data, ("127.0.0.1", port)))


def _ignore(*_):
    pass
