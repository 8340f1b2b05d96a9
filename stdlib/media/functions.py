"""The external functions of Media_Calls, where each is described."""

import re
from itertools import count
from math import inf

from pyttcn.interpreter.plugin import PluginError, Reference, environment, trusted
from pyttcn.stdlib.media import figures, files
from pyttcn.stdlib.media.audio import tones
from pyttcn.stdlib.media.audio.g711 import RATE
from pyttcn.stdlib.media.call import Call, Settings
from pyttcn.stdlib.media.calls import calls_of
from pyttcn.stdlib.media.checks import digits, listening, quality, sending
from pyttcn.stdlib.media.checks.check import Check, CheckFailedError
from pyttcn.stdlib.media.streams import recording
from pyttcn.stdlib.media.streams.sources import (
    AGREED_CODEC,
    Echo,
    Playback,
    Replay,
    Source,
    TimedPacket,
    silence,
)
from pyttcn.stdlib.media.streams.telephone_events import DIGITS, MOST_UNREAD
from pyttcn.stdlib.media.streams.ticker import ticker_of
from pyttcn.stdlib.sdp.attributes import Record
from pyttcn.stdlib.sip.functions.agents import agent_numbered
from pyttcn.stdlib.sip.functions.dialogs import named

_LARGEST_FRAME = 1400
_MOST_FRAMES = 100_000
_numbers = count(1)


def _within(name: str, value: float, least: float, most: float = inf) -> float:
    if not least <= value <= most:
        allowed = f"from {least:g} to {most:g}" if most < inf else f"{least:g} or more"
        raise PluginError(f"{name} must be {allowed}, not {value:g}")
    return value


def _call(agent: int, handle: Record) -> Call:
    call, fork = calls_of(environment()).named(agent_numbered(agent), handle), named(handle)[1]
    if "remoteTag" in handle and not call.is_over and fork is not call.dialog:
        raise PluginError("a Phone has the media of one fork at a time, and that is another one")
    return call


@trusted
def fx_phone(needs_srtp: bool, ports: str, traces_all: bool) -> int:
    found, allowed = re.fullmatch(r"([0-9]{1,5})(?:-([0-9]{1,5}))?", ports), None
    if found:
        first = int(found[1])
        allowed = range(first + first % 2, int(found[2] or first + 1), 2)
    if ports and not (allowed and allowed[0] > 0 and allowed[-1] < 65535):
        raise PluginError(
            "px_media_ports must be FIRST-LAST, such as 10000-10999, with room for an even port "
            f"and the next; {ports!r} is not"
        )
    return calls_of(environment()).phone(Settings(needs_srtp, allowed, traces_all))


@trusted
def fx_relink(agent: int, phone: int) -> None:
    agent_numbered(agent).phone = phone


# ---- Audio


@trusted
def fx_checked(audio: Record) -> Record:
    _source(audio, False)
    return audio


@trusted
def fx_play(agent: int, handle: Record, audio: Record, repeats: bool) -> str:
    source, call = _source(audio, repeats), _call(agent, handle)
    agreement = call.stream.agreement
    if call.is_over:
        return "the call has ended"
    if fault := agreement and "silence" not in audio and source.fault(agreement):
        return fault
    call.stream.play(source)
    return ""


def _source(audio: Record, repeats: bool) -> Source:
    ((kind, it),) = audio.items()
    if kind == "tone":
        frequency = _within("the frequency of a tone", it["frequency"], 1, RATE / 2 - 1)
        clip = tones.tone(frequency, _within("the level of a tone", it["level"], -90, -3))
        seconds = _within("the length of a tone", it["seconds"], 0)
        return Playback(clip, inf if repeats else seconds * RATE)
    if kind == "wavFile":
        clip = files.wav_clip(it)
        return Playback(clip, inf if repeats else len(clip.samples))
    if kind == "capture":
        return Replay(files.captured_packets(it["path"], it["stream"]), repeats)
    if kind == "frames":
        step = round(1000 * _within("the length of a frame", it["seconds"], 0.001, 10))
        _within("the number of frames", len(it["payloads"]), 1)
        _within("the size of a frame", max(map(len, it["payloads"])), 0, _LARGEST_FRAME)
        packets = [TimedPacket(at * step, AGREED_CODEC, e) for at, e in enumerate(it["payloads"])]
        return Replay(packets, repeats, step)
    return Echo() if kind == "echo" else silence()


@trusted
def fx_record(agent: int, handle: Record, path: str, seconds: float) -> str:
    call = _call(agent, handle)
    if call.is_over:
        return "the call has ended"
    call.record(path, _within("p_longest", seconds, 0, recording.MOST_SECONDS))
    return ""


@trusted
def fx_stop_recording(agent: int, handle: Record) -> None:
    _call(agent, handle).stop_recording()


@trusted
def fx_figures(agent: int, handle: Record, result: Reference) -> str:
    call = _call(agent, handle)
    if call.last_agreement is None:
        return call.fault
    result.value = figures.record_of(call.stream, call.last_agreement)
    return ""


# ---- Checks


def _checks() -> dict[int, Check]:
    checks: dict[int, Check] = environment().shared.setdefault("media checks", {})
    return checks


def _begin(check: Check) -> int:
    number = next(_numbers)
    _checks()[number] = check
    return number


def _now() -> float:
    return environment().clock.now()


def _limit(seconds: float) -> float:
    return _within("p_limit", seconds, 0)


def _level(level: float) -> float:
    return _within("px_media_silence", level, -96, 0)


@trusted
def fx_poll(number: int) -> Record:
    ticker_of(environment()).catch_up()
    check = _checks()[number]
    try:
        pause = check.poll(_now())
    except CheckFailedError as failure:
        progress: Record = {"fault": str(failure)}
    else:
        if pause is not None:
            return {"pause": pause}
        progress = check.result()
    _checks().pop(number).close()
    return progress


@trusted
def fx_has_new_offer(handle: Record) -> bool:
    dialogs, dialog = named(handle)
    pending = (key for key in dialogs.unanswered if key[0] == "INVITE")
    first = next(pending, None)
    return dialog.in_call and first is not None and first not in dialogs.crossed


@trusted
def fx_owes_ack(handle: Record) -> bool:
    return named(handle)[1].unacknowledged is not None


@trusted
def fx_await_tone(
    agent: int,
    handle: Record,
    frequency: float,
    percent: float,
    seconds: float,
    level: float,
    limit: float,
) -> int:
    _within("the frequency to be heard", frequency, tones.LOWEST, tones.HIGHEST)
    _within("px_media_tolerance", percent, 0, 50)
    _within("p_seconds", seconds, 0.04, 3600)
    check = listening.Tone(_call(agent, handle), seconds, _level(level), _limit(limit), _now())
    return _begin(check.tune(frequency, percent))


@trusted
def fx_await_sound(agent: int, handle: Record, seconds: float, level: float, limit: float) -> int:
    _within("p_seconds", seconds, 0.04, 3600)
    return _begin(
        listening.Sound(_call(agent, handle), seconds, _level(level), _limit(limit), _now())
    )


@trusted
def fx_await_speech(agent: int, handle: Record, level: float, limit: float) -> int:
    return _begin(listening.Speech(_call(agent, handle), _level(level), _limit(limit), _now()))


@trusted
def fx_await_silence(
    agent: int, handle: Record, seconds: float, settling: float, level: float
) -> int:
    _within("p_seconds", seconds, 0.1, 86_400)
    _within("p_settle", settling, 0, 3600)
    return _begin(listening.Silence(_call(agent, handle), seconds, settling, _level(level), _now()))


@trusted
def fx_await_frames(agent: int, handle: Record, wanted: int, limit: float) -> int:
    _within("p_count", wanted, 1, _MOST_FRAMES)
    return _begin(listening.Frames(_call(agent, handle), wanted, _limit(limit), _now()))


@trusted
def fx_await_quality(
    agent: int, handle: Record, loss: float, jitter: float, mos: float, limit: float
) -> int:
    limits = _within("p_loss", loss, 0), _within("p_jitter", jitter, 0), _within("p_mos", mos, 0, 5)
    return _begin(quality.Quality(_call(agent, handle), *limits, _limit(limit), _now()))


@trusted
def fx_await_played(agent: int, handle: Record) -> int:
    call = _call(agent, handle)
    if call.stream.sender.is_playing and call.stream.sender.source.is_endless:
        raise PluginError("f_await_played would wait for ever, since what is played has no end")
    return _begin(sending.Played(call, _now()))


# ---- DTMF


@trusted
def fx_digits(text: str) -> str:
    if wrong := [each for each in text if each.upper() not in DIGITS]:
        raise PluginError(f"{wrong[0]!r} in {text!r} is no DTMF digit; those are {DIGITS}")
    _within("the number of DTMF digits", len(text), 0, MOST_UNREAD)
    return text.upper()


@trusted
def fx_check_timing(seconds: float, gap: float) -> None:
    _within("the length of a DTMF digit", seconds, 0.01, 8)
    _within("the gap between DTMF digits", gap, 0, 60)


@trusted
def fx_send_digits(agent: int, handle: Record, text: str, seconds: float, gap: float) -> int:
    return _begin(sending.DigitsSent(_call(agent, handle), text, seconds, gap, _now()))


@trusted
def fx_await_digits(
    agent: int, handle: Record, text: str, by_info: bool, quiet: float, limit: float
) -> int:
    call, quiet = _call(agent, handle), _within("p_quiet", quiet, 0 if text else 0.1, 86_400)
    return _begin(digits.DigitsHeard(call, text, by_info, quiet, _limit(limit), _now()))


@trusted
def fx_read_digits(
    agent: int, handle: Record, most: int, end: str, by_info: bool, limit: float
) -> int:
    _within("p_count", most, 1, MOST_UNREAD)
    call = _call(agent, handle)
    return _begin(digits.DigitsRead(call, most, end, by_info, _limit(limit), _now()))
