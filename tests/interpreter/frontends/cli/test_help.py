"""--help, --version, and completion in the shell."""

import os
import pty
import re
import select
import shlex
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from pyttcn.interpreter.frontends.cli import main

ROOT = Path(__file__).parents[4]


def test_the_version_is_that_of_the_project(ttcn):
    version = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    assert ttcn("--version").stdout == f"pyttcn {version}\n"


@pytest.mark.parametrize("name", main.ttcn.commands)
def test_each_option_is_explained_and_each_example_is_accepted(ttcn, monkeypatch, name):
    command = main.ttcn.commands[name]
    assert all(each.help for each in command.params if each.param_type_name == "option")
    assert re.search(rf"\n  {name} +[A-Z].*\w\.\n", ttcn("--help").stdout)
    examples = re.findall(rf"(?m)^ +ttcn {name} (.*)", ttcn(name, "--help").stdout)
    assert examples or name == "lsp"
    ttcn.write({"invite.txt": ""})
    monkeypatch.chdir(ttcn.folder)
    for each in examples:
        command.make_context(name, shlex.split(each)).close()


@pytest.mark.parametrize(("shell", "sign"), [("zsh", "compdef"), ("fish", "complete --no-files")])
def test_other_shells_get_a_script(ttcn, monkeypatch, capsys, shell, sign):
    assert f"_TTCN_COMPLETE={shell}_source ttcn" in ttcn("--help").stdout
    monkeypatch.setenv("_TTCN_COMPLETE", f"{shell}_source")
    with pytest.raises(SystemExit):
        main.execute([])
    assert sign in capsys.readouterr().out


def read_until(terminal, pattern):
    seen = ""
    while not (found := re.search(pattern, seen)):
        assert select.select([terminal], [], [], 60)[0], seen
        seen += os.read(terminal, 4096).decode(errors="replace")
    return found


@pytest.mark.slow
def test_tab_completes_in_bash(ttcn):
    ttcn("init", "demo")
    ttcn("init", "my suite")
    completions = {
        "ttcn se": "ttcn serve ",
        "ttcn run --sim": "ttcn run --simulate ",
        "ttcn init x --example im": "ttcn init x --example ims_ue ",
        "ttcn run demo/ph": "ttcn run demo/phone.ttcn ",
        "ttcn run demo -c demo/t": "ttcn run demo -c demo/ttcn.cfg ",
        "ttcn run demo --html dem": "ttcn run demo --html demo/",
        "ttcn run demo -k tc_call_": "ttcn run demo -k tc_call_stays_up ",
        "ttcn list 'my suite' -k tc_call_": "ttcn list 'my suite' -k tc_call_stays_up ",
        "ttcn run absent -k tc": "ttcn run absent -k tc",
        "ttcn decode s": "ttcn decode sip ",
    }
    (line,) = re.findall(r"eval .*bash_source.*", ttcn("--help").stdout)
    # Ctrl-T prints the line as it stands, and empties it.
    show = """bind -x '"\\C-t": printf "<%s>\\n" "$READLINE_LINE"; READLINE_LINE='"""
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    ours, theirs = pty.openpty()
    with subprocess.Popen(
        ["bash", "--norc", "-i"],
        stdin=theirs,
        stdout=theirs,
        stderr=theirs,
        cwd=ttcn.folder,
        env=os.environ | {"PATH": path, "HOME": str(ttcn.folder), "TERM": "xterm"},
        start_new_session=True,
    ) as bash:
        try:
            os.write(ours, f"{line}; {show}; PS1=ready-$((6*7))\n".encode())
            read_until(ours, "ready-42")
            for typed, completed in completions.items():
                os.write(ours, f"{typed}\t\x14".encode())
                assert read_until(ours, r"(?s)<(ttcn.*)>.*ready-42")[1] == completed
        finally:
            bash.kill()
            os.close(ours)
            os.close(theirs)
