"""What python.md and pytest.md show, and that their reference leaves out no public name."""

import dataclasses
import inspect
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import pyttcn
from pyttcn.interpreter.frontends.pytest_plugin.options import _OPTIONS
from support.doc_pages import text_of

GUIDES = text_of("docs/how-to/python.md") + text_of("docs/how-to/pytest.md")


def block(language):
    (only,) = re.findall(rf"```{language}\n(.*?)```", GUIDES, re.DOTALL)
    return only


@pytest.mark.slow
def test_the_commands_pass(tmp_path):
    environment = os.environ | {
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
        "PYTEST_ADDOPTS": "--ttcn-ports=private",  # Other tests use the same ports.
    }
    command = ["sh", "-ec", block("sh")]
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    assert re.findall(r"(\d) passed", done.stdout) == ["2", "1", "1", "2"]


def test_the_script_runs(ttcn, monkeypatch, capsys):
    ttcn("init", "demo")
    monkeypatch.chdir(ttcn.folder)
    exec(block("python"), {})
    assert capsys.readouterr().out == "calls.tc_call pass \ncalls.tc_call_stays_up pass \n"


@pytest.mark.parametrize(("worker", "logged"), [(None, "5070 40000"), ("3", "5073 40300")])
def test_the_configuration_gives_each_worker_its_ports(ttcn, monkeypatch, worker, logged):
    script = """modulepar charstring px_local; modulepar integer px_media_port; type component C {}
        testcase tc() runs on C { log(px_local & " " & int2str(px_media_port)) }"""
    if worker:
        monkeypatch.setenv("PYTTCN_WORKER", worker)
    assert (
        f"127.0.0.1:{logged}"
        in ttcn("run", ".", files={"a.ttcn": script, "ttcn.cfg": block("cfg")}).stdout
    )


def test_every_public_name_is_there():
    public = [getattr(pyttcn, each) for each in pyttcn.__all__]
    names = [each.__name__ for each in public]
    for each in filter(inspect.isfunction, public):
        names += inspect.signature(each).parameters.keys() - {"paths"}
    for each in filter(dataclasses.is_dataclass, public):
        names += (field.name for field in dataclasses.fields(each) if field.repr)
    api, plugin = (
        text_of("docs/reference/python-api.md"),
        text_of("docs/reference/pytest-plugin.md"),
    )
    assert [each for each in names if f"`{each}`" not in api] == []
    assert [each for each in _OPTIONS if f"`--ttcn-{each}" not in plugin] == []
