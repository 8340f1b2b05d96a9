"""TCCDateTime_Functions. In simulation the time starts at a fixed date, and follows its clock."""

import calendar
import time

from pyttcn.interpreter.plugin import environment

_SIMULATED_START = calendar.timegm((2025, 1, 1, 0, 0, 0))
_MICROSECONDS = 1_000_000


def _now() -> float:
    side = environment()
    return _SIMULATED_START + side.clock.now() if side.network.is_simulated else time.time()


def f_time() -> int:
    return int(_now())


def f_time_ms() -> int:
    return int(_now() * 1000)


def f_time_micros() -> int:
    return int(_now() * _MICROSECONDS)


def f_ctime(seconds: int) -> str:
    return f"{time.ctime(seconds)}\n"


def f_ctime_UTC(seconds: int) -> str:
    return f"{time.asctime(time.gmtime(seconds))}\n"


def _with_milliseconds(moment: time.struct_time, milliseconds: int) -> str:
    return time.strftime(f"%a %b %d %H:%M:%S.{milliseconds % 1000:03} %Y\n", moment)


def f_ctime_ms(milliseconds: int) -> str:
    return _with_milliseconds(time.localtime(milliseconds // 1000), milliseconds)


def f_ctime_ms_UTC(milliseconds: int) -> str:
    return _with_milliseconds(time.gmtime(milliseconds // 1000), milliseconds)


def f_getCurrentDateWithOffset(seconds: int) -> str:
    return f_ctime(f_time() + seconds)


def f_getCurrentGMTDate() -> str:
    return f_ctime_UTC(f_time())


def f_getCurrentGMTDate_ms() -> str:
    return f_ctime_ms_UTC(f_time_ms())


def f_getTimeFormatted(seconds: int, form: str) -> str:
    return time.strftime(form, time.localtime(seconds))


def f_getTimeFormattedUTC(seconds: int, form: str) -> str:
    return time.strftime(form, time.gmtime(seconds))


def f_parseTimeFormatted(text: str, form: str, is_utc: bool = False) -> int:
    for short, long in {"%T": "%H:%M:%S", "%F": "%Y-%m-%d", "%R": "%H:%M", "%e": "%d"}.items():
        form = form.replace(short, long)
    try:
        moment = time.strptime(text, form)
    except ValueError:
        return -1
    return calendar.timegm(moment) if is_utc else int(time.mktime(moment))


def f_time2sec(year: int, month: int, day: int, hour: int, minute: int, second: int) -> int:
    return int(time.mktime((year, month, day, hour, minute, second, 0, 0, -1)))


def f_time2sec_UTC(year: int, month: int, day: int, hour: int, minute: int, second: int) -> int:
    years, month = divmod(month - 1, 12)
    return calendar.timegm((year + years, month + 1, day, hour, minute, second))


def f_getTpscts(seconds: int = -1, zone: int = 0) -> str:
    """The time stamp of a short message (TS 23.040 clause 9.2.3.11). Its zone is always 00."""
    return f_getTimeFormattedUTC(f_time() if seconds == -1 else seconds, "%y%m%d%H%M%S00")


def f_getOctTpscts(seconds: int = -1, zone: int = 0) -> bytes:
    """The same in swapped digits, for a zone in minutes."""
    digits = f_getTpscts(-1 if seconds == -1 else seconds + 60 * zone)[:12]
    *date, quarters = bytes.fromhex(f"{digits}{abs(zone) // 15 % 100:02}"[::-1])[::-1]
    return bytes([*date, quarters | (8 if zone < 0 else 0)])


def f_tic() -> int:
    return int(time.process_time() * _MICROSECONDS)


def f_toc(start: int) -> float:
    return (f_tic() - start) / _MICROSECONDS


def f_timeDiff(stop: int, start: int) -> int:
    return stop - start
