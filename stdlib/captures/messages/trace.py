"""All the SIP of one file, by call.

The messages wait in a temporary database, which SQLite keeps on disk once it outgrows its cache.
So only one call at a time is in memory, however large the file is.
"""

import os
import sqlite3
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from typing import NamedTuple

from pyttcn.interpreter.plugin import PluginError
from pyttcn.stdlib.captures.messages import limits
from pyttcn.stdlib.captures.messages.captured import Captured
from pyttcn.stdlib.captures.messages.sources import Capture, Log, Warn, counted, source_of
from pyttcn.stdlib.captures.packets.files import Content
from pyttcn.stdlib.sip.codec.syntax import to_bytes, to_text

_COLUMNS = "place, time, transport, host, port, to_host, to_port, data, fidelity"


class Call(NamedTuple):
    number: int
    """Counted from 1, in the order of the calls' first messages."""
    call_id: str
    total: int
    """How many messages it has, which may be more than are kept."""
    messages: list[Captured]


class Trace:
    def __init__(self, source: Capture | Log, database: sqlite3.Connection, warn: Warn) -> None:
        self.unit = source.unit
        self.is_log = isinstance(source, Log)
        self._database, self._warn = database, warn
        self._nameless = 0
        database.execute(f"CREATE TABLE messages (call, {_COLUMNS})")
        database.executemany(f"INSERT INTO messages VALUES (?{', ?' * 9})", self._rows(source))
        database.execute("CREATE INDEX by_call ON messages (call)")
        database.execute(
            "CREATE TABLE calls AS SELECT call, count(*) AS total FROM messages "
            "GROUP BY call ORDER BY min(place), min(rowid)"
        )
        self.end = source.end
        self.size: int = database.execute("SELECT count(*) FROM calls").fetchone()[0]
        self.absence = ""
        """If it has no call: what it does hold."""
        if self._nameless:
            warn(f"left out {counted(self._nameless, 'message')} in which no Call-ID is seen", None)
        if not self.size:
            self.absence = "no SIP message with a Call-ID" if self._nameless else "no SIP"
            self.absence = f"it holds {self.absence}: {source.contents()}"

    def _rows(self, source: Capture | Log) -> Iterator[tuple[object, ...]]:
        for it in source:
            if call_id := it.call_id:
                ends = to_bytes(it.source[0]), it.source[1], to_bytes(it.destination[0])
                yield call_id, *it[:3], *ends, it.destination[1], it.data, int(it.fidelity)
            else:
                self._nameless += 1

    def calls(self) -> Iterator[Call]:
        for row in self._database.execute("SELECT rowid, * FROM calls ORDER BY rowid"):
            yield self._call(*row)

    def call(self, wanted: str) -> Call:
        """By its Call-ID, or by its number."""
        number = int(wanted) if wanted.isascii() and wanted.isdigit() and len(wanted) < 10 else 0
        row = self._database.execute(
            "SELECT rowid, * FROM calls WHERE rowid = ?1 OR call = ?2 ORDER BY rowid != ?1",
            (number, to_bytes(wanted)),
        ).fetchone()
        if row is None:
            raise PluginError(
                f"no call has the number or Call-ID {wanted!r}; "
                f"it holds {counted(self.size, 'call')}, which `ttcn inspect` lists"
            )
        return self._call(*row)

    def _call(self, number: int, call_id: bytes, total: int) -> Call:
        # With several interfaces, a capture's frames are not in the order of their times.
        order = "place, rowid" if self.is_log else "time, place, rowid"
        query = f"SELECT {_COLUMNS} FROM messages WHERE call = ? ORDER BY {order} LIMIT ?"
        messages, size = [], 0
        for row in self._database.execute(query, (call_id, limits.CALL_MESSAGES)):
            ends = (to_text(row[3]), row[4]), (to_text(row[5]), row[6])
            messages.append(Captured(row[0], row[1], row[2], *ends, row[7], row[8]))
            if (size := size + len(row[7])) > limits.CALL_BYTES:
                break
        if len(messages) < total:
            kept = f"only the first {len(messages):,} are looked at"
            self._warn(f"call {number} has {total:,} messages, and {kept}", None)
        return Call(number, to_text(call_id), total, messages)


@contextmanager
def read(path: str, warn: Warn, progress: Callable[[int, int], object]) -> Iterator[Trace]:
    try:
        with closing(sqlite3.connect("")) as database:
            try:
                with open(path, "rb") as file:
                    size = os.fstat(file.fileno()).st_size
                    content = Content(file, lambda done: size and progress(done, size))
                    trace = Trace(source_of(content, warn), database, warn)
            except OSError as error:
                raise PluginError(f"it cannot be read: {error.strerror}") from None
            yield trace
    except sqlite3.OperationalError as error:
        raise PluginError(f"its messages cannot be kept in a temporary file: {error}") from None
