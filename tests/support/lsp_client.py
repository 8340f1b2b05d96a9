"""Speaks to `ttcn lsp` over standard input and output, as an editor does."""

import json
import queue
import subprocess
import sys
import threading
from pathlib import Path

TTCN = str(Path(sys.executable).with_name("ttcn"))
PATIENCE = 180


class Refused(Exception):
    """The server answered with an error."""


def position(text, offset):
    """In UTF-16 code units."""
    before = text[:offset]
    line = before[before.rfind("\n") + 1 :]
    return {"line": before.count("\n"), "character": len(line.encode("utf-16-le")) // 2}


def offset(text, at):
    lines = text.split("\n")
    within = lines[at["line"]].encode("utf-16-le")[: 2 * at["character"]].decode("utf-16-le")
    return sum(len(each) + 1 for each in lines[: at["line"]]) + len(within)


def covered(text, span):
    return text[offset(text, span["start"]) : offset(text, span["end"])]


class Editor:
    def __init__(self, root=None, capabilities=None, log=None):
        self.root, self.texts, self.versions = root, {}, {}
        self.process = subprocess.Popen(
            [TTCN, "lsp"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=log, cwd=root
        )
        self._inbox, self._published, self._serial = queue.Queue(), [], 0
        self._answers, self.asked, self.progress, self.warnings = {}, [], [], []
        threading.Thread(target=self._read, daemon=True).start()
        self.capabilities = self.request(
            "initialize",
            {
                "processId": None,
                "rootUri": root and root.as_uri(),
                "capabilities": capabilities or {},
            },
        )["capabilities"]
        self.notify("initialized", {})

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()

    def _read(self):
        stream = self.process.stdout
        while line := stream.readline():
            if line.startswith(b"Content-Length:"):
                length = int(line.split()[1])
            elif line == b"\r\n":
                self._inbox.put(json.loads(stream.read(length)))
        self._inbox.put(None)

    def _next(self):
        message = self._inbox.get(timeout=PATIENCE)
        assert message, "the server has ended"
        match message.get("method"):
            case "textDocument/publishDiagnostics":
                self._published.append(message["params"])
            case "$/progress":
                self.progress.append({**message["params"]["value"], **message["params"]})
            case "window/showMessage":
                self.warnings.append(message["params"]["message"])
            case str(method) if "id" in message:
                self.asked.append(method)
                reply = {"jsonrpc": "2.0", "id": message["id"], "result": None}
                self.send(json.dumps(reply).encode())
            case None:
                self._answers[message.get("id")] = message

    def wait_until(self, condition):
        while not condition():
            self._next()

    def send(self, body):
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def notify(self, method, params, **more):
        self.send(
            json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **more}).encode()
        )

    def request(self, method, params):
        return self.answer(self.begin(method, params))

    def begin(self, method, params):
        """Send a request, and return its id without waiting."""
        self._serial += 1
        self.notify(method, params, id=self._serial)
        return self._serial

    def is_answered(self, serial):
        return serial in self._answers

    def answer(self, serial):
        self.wait_until(lambda: self.is_answered(serial))
        message = self._answers.pop(serial)
        if "error" in message:
            raise Refused(message["error"]["message"])
        return message["result"]

    def uri(self, name):
        return name if ":" in name else (self.root / name).as_uri()

    def text(self, uri):
        from pygls.uris import to_fs_path

        return self.texts.get(uri) or Path(to_fs_path(uri)).read_text()

    def open(self, name, text=None):
        uri = self.uri(name)
        text = self.text(uri) if text is None else text
        self.texts[uri], self.versions[uri] = text, self.versions.get(uri, 0) + 1
        item = {"uri": uri, "languageId": "ttcn3", "version": self.versions[uri], "text": text}
        self.notify("textDocument/didOpen", {"textDocument": item})

    def close(self, name):
        del self.texts[self.uri(name)]
        self.notify("textDocument/didClose", {"textDocument": {"uri": self.uri(name)}})

    def replace(self, name, old, new):
        """Change the first `old`, and send only that."""
        uri = self.uri(name)
        text = self.texts[uri]
        start = text.index(old)
        span = {"start": position(text, start), "end": position(text, start + len(old))}
        self.texts[uri] = text.replace(old, new, 1)
        self.versions[uri] += 1
        self.notify(
            "textDocument/didChange",
            {
                "textDocument": {"uri": uri, "version": self.versions[uri]},
                "contentChanges": [{"range": span, "text": new}],
            },
        )

    def diagnostics(self, name, until=lambda found: True):
        """Wait for those of the present text."""
        uri = self.uri(name)
        while True:
            while self._published:
                each = self._published.pop(0)
                is_current = (each["uri"], each.get("version")) == (uri, self.versions[uri])
                if is_current and until(each["diagnostics"]):
                    return each["diagnostics"]
            self._next()

    def ask(self, feature, name, marked="|", **more):
        return self.request(f"textDocument/{feature}", self.at(name, marked, **more))

    def at(self, name, marked="|", **more):
        """`marked` is a piece of the document, with `|` for the cursor."""
        uri = self.uri(name)
        text = self.text(uri)
        at = text.index(marked.replace("|", "")) + marked.index("|")
        return {"textDocument": {"uri": uri}, "position": position(text, at), **more}

    def shown(self, location):
        """The file's name, the line's number, and the text in the range."""
        span = location["range"]
        text = covered(self.text(location["uri"]), span)
        return location["uri"].rpartition("/")[2], span["start"]["line"] + 1, text
