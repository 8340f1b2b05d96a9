"""The prompt on a terminal: editing over several lines, colours, history and completion."""

import asyncio
import os
import signal
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from itertools import takewhile
from threading import Event
from types import FrameType

from platformdirs import user_state_dir
from prompt_toolkit import PromptSession
from prompt_toolkit.application import run_in_terminal
from prompt_toolkit.completion import CompleteEvent, Completer, Completion
from prompt_toolkit.document import Document
from prompt_toolkit.filters import Always, Condition, has_completions, is_done, is_searching
from prompt_toolkit.formatted_text import StyleAndTextTuples
from prompt_toolkit.history import FileHistory, History, InMemoryHistory
from prompt_toolkit.key_binding import KeyBindings, KeyPressEvent
from prompt_toolkit.layout import ConditionalContainer, FormattedTextControl, HSplit, Window
from prompt_toolkit.lexers import PygmentsLexer
from prompt_toolkit.styles import Style

from pyttcn.dsl.highlighting.lexer import Ttcn3Lexer
from pyttcn.interpreter.frontends.repl.completion import suggestions
from pyttcn.interpreter.frontends.repl.input_loop import awaited
from pyttcn.interpreter.frontends.repl.shell import Shell, is_complete
from pyttcn.interpreter.frontends.repl.signatures import signature_at

_SECONDS_BETWEEN_LOOKS = 0.03
_LONGEST_SEARCHED = 10_000
# The terminal's own colours, which suit a light background as well as a dark one.
_STYLE = {
    "prompt": "bold",
    "signature": "ansibrightblack",
    "parameter": "bold underline",
    "pygments.keyword": "ansiblue",
    "pygments.keyword.type": "ansicyan",
    "pygments.name.builtin": "ansicyan",
    "pygments.literal.string": "ansigreen",
    "pygments.literal.number": "ansimagenta",
    "pygments.comment": "ansibrightblack",
}


class _Completer(Completer):
    def __init__(self, shell: Shell) -> None:
        self._shell = shell

    def get_completions(self, document: Document, event: CompleteEvent) -> Iterator[Completion]:
        for each in suggestions(self._shell, document.text_before_cursor):
            yield Completion(each.text, -each.replaced, display_meta=each.detail)


def _history() -> History:
    """Only its owner can read the file, since a password may be typed."""
    path = os.path.join(user_state_dir("pyttcn"), "history")
    try:
        os.makedirs(os.path.dirname(path), exist_ok=True)
        os.close(os.open(path, os.O_CREAT | os.O_RDWR, 0o600))
    except OSError:
        return InMemoryHistory()
    return FileHistory(path)


def _keys(shell: Shell) -> KeyBindings:
    keys = KeyBindings()

    @keys.add("enter", filter=~is_searching)
    def enter(event: KeyPressEvent) -> None:
        buffer = event.current_buffer
        state = buffer.complete_state
        if state and state.current_completion:
            buffer.complete_state = None
        elif is_complete(buffer.text):
            buffer.validate_and_handle()
        else:
            buffer.newline(copy_margin=False)

    @keys.add("tab", filter=~is_searching & ~has_completions)
    def tab(event: KeyPressEvent) -> None:
        """What is certain goes in at once, so that keys typed ahead come after it."""
        buffer = event.current_buffer
        if buffer.text and not buffer.document.current_line_before_cursor.strip():
            buffer.insert_text("  ")
            return
        found = suggestions(shell, buffer.document.text_before_cursor)
        columns = zip(*(each.text[each.replaced :] for each in found), strict=False)
        shared = takewhile(lambda letters: len(set(letters)) == 1, columns)
        buffer.insert_text("".join(each[0] for each in shared))
        if found[1:]:
            buffer.start_completion()

    return keys


class _Terminal:
    def __init__(self, shell: Shell) -> None:
        self._shell = shell
        self._must_leave = False
        self._has_left = Event()
        self._session: PromptSession[str] = PromptSession(
            multiline=True,
            prompt_continuation=lambda width, *_: "... ".rjust(width),
            lexer=PygmentsLexer(Ttcn3Lexer),
            style=Style.from_dict(_STYLE),
            include_default_pygments_style=False,
            history=_history(),
            completer=_Completer(shell),
            complete_while_typing=False,
            key_bindings=_keys(shell),
        )
        self._scope = shell.scope()
        self._masked = lru_cache(64)(lambda text: shell.namespace.masked_code(text))
        # A bottom toolbar would show only in a terminal that reports its cursor's position.
        line = Window(
            FormattedTextControl(self._signature), wrap_lines=True, dont_extend_height=True
        )
        is_shown = ~is_done & Condition(lambda: bool(self._signature()))
        layout = self._session.layout
        layout.current_window.dont_extend_height = Always()
        layout.container = HSplit([layout.container, ConditionalContainer(line, is_shown)])

    def _signature(self) -> StyleAndTextTuples:
        before = self._session.default_buffer.document.text_before_cursor
        is_short = "(" in before and len(before) < _LONGEST_SEARCHED
        found = signature_at(self._scope, before, self._masked) if is_short else None
        styles = ("class:signature", "class:parameter", "class:signature")
        return list(zip(styles, found, strict=True)) if found else []

    def read(self) -> str | None:
        output = self._shell.output
        output.is_holding = True
        self._scope = self._shell.scope()
        self._has_left.clear()
        try:
            return awaited(self._shell, self._prompt)
        finally:
            # After a signal the prompt is still up, and it has to give the terminal back.
            self._must_leave = not self._has_left.is_set()
            self._has_left.wait(2.0)
            output.is_holding = False
            output.release()

    def _prompt(self) -> str | None:
        try:
            return self._session.prompt(
                [("class:prompt", self._shell.prompt)],
                pre_run=self._watch_output,
                handle_sigint=False,
            )
        except KeyboardInterrupt:
            # Not an empty line, which would repeat a step.
            return " "
        except EOFError:
            return None
        finally:
            self._has_left.set()

    def _watch_output(self) -> None:
        self._session.app.create_background_task(self._show_arrivals())

    async def _show_arrivals(self) -> None:
        """Above the line that is being typed, which is then drawn again."""
        output = self._shell.output
        while not self._must_leave:
            if output.held:
                await run_in_terminal(output.release)
            await asyncio.sleep(_SECONDS_BETWEEN_LOOKS)
        with suppress(Exception):  # It may be leaving by itself.
            self._session.app.exit(exception=EOFError)


def read_terminal(shell: Shell) -> None:
    terminal = _Terminal(shell)

    def on_interrupt(number: int, frame: FrameType | None) -> None:
        # The next line is written over the ^C that the terminal has echoed.
        os.write(sys.stdout.fileno(), b"\r")
        shell.interruption.on_signal(number, frame)

    signal.signal(signal.SIGINT, on_interrupt)
    while not shell.is_over and (text := terminal.read()) is not None:
        shell.feed(text)
        shell.flush()
