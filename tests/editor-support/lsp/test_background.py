"""The worker process. A test stops it with a signal, to hold a search for as long as it needs."""

import os
import signal
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

from support.lsp_client import PATIENCE, Editor, Refused

BASE = "module Base { function f_base() { log(1) } }\n"
USERS = 4
CAPABILITIES = {
    "window": {"workDoneProgress": True},
    "workspace": {each: {"refreshSupport": True} for each in ("semanticTokens", "inlayHint")},
}


def write_users(root, mark=""):
    for each in range(USERS):
        text = f"import from Base all; function f_on_top() {{ f_base() }} // {mark}"
        (root / f"User{each}.ttcn").write_text(text)


@contextmanager
def started(root):
    """Once its first indexing has ended."""
    (root / "Base.ttcn").write_text(BASE)
    (root / "pickle.py").write_text("raise SystemExit('the project was imported')")
    write_users(root)
    with Editor(root, CAPABILITIES) as editor:
        editor.open("Base.ttcn")
        editor.wait_until(lambda: editor.progress and editor.progress[-1]["kind"] == "end")
        editor.first_progress = list(editor.progress)
        yield editor


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    with started(tmp_path_factory.mktemp("background")) as editor:
        yield editor


@pytest.fixture
def editor(shared, request):
    """The next search has every file to index."""
    write_users(shared.root, request.node.name)
    shared.progress.clear()
    return shared


def worker_of(editor):
    tasks = Path(f"/proc/{editor.process.pid}/task")
    (child,) = (e for task in tasks.iterdir() for e in (task / "children").read_text().split())
    return int(child)


@contextmanager
def held(editor):
    worker = worker_of(editor)
    os.kill(worker, signal.SIGSTOP)
    try:
        yield worker
    finally:
        os.kill(worker, signal.SIGCONT)


def search(editor, **more):
    asked = editor.at("Base.ttcn", "|f_base", context={"includeDeclaration": False}, **more)
    return editor.begin("textDocument/references", asked)


def hover(editor):
    assert editor.ask("hover", "Base.ttcn", "|f_base")


def test_indexing_starts_by_itself_and_shows_its_progress(shared):
    begin, *reports, end = shared.first_progress
    assert (begin["kind"], begin["title"], begin["cancellable"]) == ("begin", "Indexing", True)
    assert begin["message"].endswith(f"of {USERS + 1} files") and end["token"] == begin["token"]
    percentages = [each["percentage"] for each in (begin, *reports)]
    assert percentages == sorted(set(percentages))


def test_other_requests_are_answered_during_a_search(editor):
    with held(editor):
        pending = search(editor, workDoneToken="mine")
        symbols = editor.begin("workspace/symbol", {"query": "f_on_top"})
        editor.replace("Base.ttcn", "log(1)", "log( 1)")
        assert editor.diagnostics("Base.ttcn") == []
        hover(editor)
        assert not editor.is_answered(pending)
    assert len(editor.answer(pending)) == len(editor.answer(symbols)) == USERS
    kinds = [each["kind"] for each in editor.progress if each["token"] == "mine"]
    assert kinds[0] == "begin" and kinds[-1] == "end" and "report" in kinds


def test_an_edit_inside_a_body_leaves_the_importers_indexed(editor):
    editor.answer(search(editor))
    editor.replace("Base.ttcn", "{ log", "{ log(2); log")
    assert len(editor.answer(search(editor, workDoneToken="again"))) == USERS
    messages = {each.get("message") for each in editor.progress if each["token"] == "again"}
    assert messages == {f"0 of {USERS + 1} files", None}


def test_a_cancelled_search_is_an_error_and_spoils_no_other(editor):
    with held(editor):
        pending = search(editor)
        hover(editor)
        editor.notify("$/cancelRequest", {"id": pending})
        with pytest.raises(Refused, match="canceled"):
            editor.answer(pending)
    assert len(editor.answer(search(editor))) == USERS


def test_the_progress_bar_cancels_a_search(editor):
    long = editor.root / "User0.ttcn"
    long.write_text(long.read_text() + "\nfunction f() { log(, Base.f_base) }" * 2000)
    pending = search(editor, workDoneToken="long")
    editor.wait_until(lambda: any(each["token"] == "long" for each in editor.progress))
    editor.notify("window/workDoneProgress/cancel", {"token": "long"})
    with pytest.raises(Refused, match="canceled"):
        editor.answer(pending)
    assert editor.progress[-1]["kind"] == "end"


def test_a_rename_is_refused_if_a_document_changes_meanwhile(editor):
    asked = editor.at("Base.ttcn", "|f_base", newName="f_new")
    with held(editor):
        pending = editor.begin("textDocument/rename", asked)
        editor.open("User0.ttcn")
        hover(editor)
    assert len(editor.answer(pending)["changes"]) == USERS + 1
    with held(editor):
        pending = editor.begin("textDocument/rename", asked)
        editor.replace("User0.ttcn", "function", "\nfunction")
        hover(editor)
    with pytest.raises(Refused, match="has changed meanwhile"):
        editor.answer(pending)
    editor.close("User0.ttcn")


def test_the_editor_is_asked_to_refresh_after_an_edit_to_an_import(editor):
    editor.open("User1.ttcn")
    editor.diagnostics("User1.ttcn")
    editor.asked.clear()
    editor.replace("Base.ttcn", "f_base()", "f_base(integer p_new := 1)")
    editor.wait_until(lambda: "workspace/inlayHint/refresh" in editor.asked)
    assert "workspace/semanticTokens/refresh" in editor.asked
    editor.close("User1.ttcn")


def test_a_worker_that_dies_fails_its_search_and_is_replaced(editor):
    os.kill(worker := worker_of(editor), signal.SIGSTOP)
    pending = search(editor)
    hover(editor)
    os.kill(worker, signal.SIGKILL)
    with pytest.raises(Refused, match="has ended"):
        editor.answer(pending)
    assert len(editor.answer(search(editor))) == USERS


def is_running(process):
    try:
        return Path(f"/proc/{process}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False


@pytest.mark.parametrize(
    "end", [pytest.param(each, marks=pytest.mark.slow) for each in ("exit", "close", "kill")]
)
def test_the_worker_ends_with_the_server(tmp_path, end):
    with started(tmp_path) as editor:
        worker = worker_of(editor)
        (tmp_path / "User0.ttcn").write_text(
            "import from Base all;" + "\nfunction f() { log(, Base.f_base) }" * 20_000
        )
        search(editor, workDoneToken="long")
        editor.wait_until(lambda: any(each["token"] == "long" for each in editor.progress))
        if end == "exit":
            editor.request("shutdown", None)
            editor.notify("exit", None)
        elif end == "close":
            editor.process.stdin.close()
        else:
            editor.process.kill()
        assert editor.process.wait(PATIENCE) == {"exit": 0, "close": 1, "kill": -9}[end]
    deadline = time.monotonic() + PATIENCE
    while is_running(worker) and time.monotonic() < deadline:
        time.sleep(0.05)
    assert not is_running(worker)
