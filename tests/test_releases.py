"""What was written against a release still works. Each release is read from git's history."""

import csv
import io
import os
import re
import shutil
import subprocess
import sys
import tarfile
import tomllib
from collections import defaultdict
from pathlib import Path

import pytest

from pyttcn.interpreter.configuration.first_release import PARAMETERS
from pyttcn.stdlib.sip.monitor.rules import RULES
from support.library_interface import library_facts

pytestmark = pytest.mark.slow

RELEASES = [
    "91b1362",
]
ROOT = Path(__file__).parents[1]

# The interop scripts are for real peers, and bring no stand-in.
PEERS = """
import from SIP all;
function f_callee() runs on UserAgent {
  f_open(p_local := "127.0.0.1:5060");
  f_await_bye(f_accept_call());
}
function f_caller() runs on UserAgent {
  timer t := 1.0; t.start; t.timeout;
  f_bye(f_establish("127.0.0.1:5060"));
}
function f_proxy() runs on UserAgent {
  var Request request;
  f_open(p_local := "127.0.0.1:5060");
  sip.receive(mw_any_request(REGISTER_E)) -> value request;
  f_respond(f_authenticate(request, "bob", "secret", f_digest_challenge("example.com")));
  f_await_bye(f_accept_call());
  sip.receive(mw_any_request(REGISTER_E)) -> value request;
  f_respond(request);
}
"""
ACCOUNT = ["-ppx_proxy=127.0.0.1:5060", "-ppx_user=bob", "-ppx_password=secret", "-ppx_callee=al"]
OPTIONS = {
    "caller.ttcn": ["peers.ttcn", "--sut=peers.f_callee"],
    "callee.ttcn": ["peers.ttcn", "--sut=peers.f_caller"],
    "register_and_call.ttcn": ["peers.ttcn", "--sut=peers.f_proxy", *ACCOUNT],
}


def extract(commit, folder):
    done = subprocess.run(["git", "-C", ROOT, "archive", commit], capture_output=True)
    assert done.returncode == 0, f"the history must hold {commit}: {done.stderr.decode()}"
    with tarfile.open(fileobj=io.BytesIO(done.stdout)) as archive:
        for member in filter(tarfile.TarInfo.isfile, archive):
            (folder / member.name).parent.mkdir(parents=True, exist_ok=True)
            (folder / member.name).write_bytes(archive.extractfile(member).read())
    return folder


@pytest.fixture(scope="module", params=RELEASES)
def release(request, tmp_path_factory):
    return extract(request.param, tmp_path_factory.mktemp("release"))


def install(tree, site):
    """As pip would, but with no build. Returns the entry points, by group."""
    described = tomllib.loads((tree / "pyproject.toml").read_text())
    for package, folder in sorted(described["tool"]["setuptools"]["package-dir"].items()):
        shutil.copytree(tree / folder, site.joinpath(*package.split(".")))
    project = described["project"]
    groups = {"console_scripts": project["scripts"], **project["entry-points"]}
    lines = []
    for group, entries in groups.items():
        lines += [f"[{group}]", *(f"{name} = {target}" for name, target in entries.items())]
    (site / "pyttcn-0.dist-info").mkdir()
    (site / "pyttcn-0.dist-info" / "METADATA").write_text("Name: pyttcn\nVersion: 0\n")
    (site / "pyttcn-0.dist-info" / "entry_points.txt").write_text("\n".join(lines))
    return groups


def python_facts(tree, site):
    groups = install(tree, site)
    done = subprocess.run(
        [sys.executable, ROOT / "tests/support/python_interface.py", *groups["pyttcn.adapters"]],
        env=os.environ | {"PYTHONPATH": str(site)},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    origin, *facts = done.stdout.splitlines()
    assert Path(origin).is_relative_to(site)
    # Scripts and plug-ins name no library's package, and no module of external functions.
    named = groups.keys() - {"pyttcn.libraries", "pyttcn.functions"}
    return {*facts, *(f"{group} has {name}" for group in named for name in groups[group])}


@pytest.fixture(scope="module")
def released_python(release, tmp_path_factory):
    return python_facts(release, tmp_path_factory.mktemp("site"))


@pytest.fixture(scope="module")
def released_library(release):
    return library_facts(release / "stdlib")


def test_its_python_names_options_and_settings_remain(released_python, tmp_path):
    assert sorted(released_python - python_facts(ROOT, tmp_path)) == []


def test_its_library_remains(released_library):
    assert sorted(released_library - library_facts(ROOT / "stdlib")) == []


def suites(release):
    """A folder with a configuration is one suite. In any other, each script is one."""
    for folder in sorted((release / "examples").iterdir()):
        yield from [folder] if (folder / "ttcn.cfg").exists() else sorted(folder.glob("*.ttcn"))


def simulate(ttcn, suite, *options):
    options = (*OPTIONS.get(suite.name, ()), "--simulate", "--seed=1", *options)
    # A release's stand-ins may break rules that the monitor knows today.
    run = ttcn("run", suite, *options, files={"peers.ttcn": PEERS}, findings=RULES)
    assert run.report, f"{suite}: {run.stderr}"
    return {name.partition(".")[2]: verdict for name, verdict in run.verdicts.items()}, run.stdout


def test_its_examples_pass(release, ttcn):
    found = list(suites(release))
    assert len(found) > 10
    for suite in found:
        text = "".join(each.read_text() for each in [*suite.rglob("*.ttcn")] or [suite])
        names = re.findall(r"(?m)^ *testcase (\w+)", text)
        verdicts, output = simulate(ttcn, suite)
        assert names and verdicts == dict.fromkeys(names, "pass"), output


def test_its_examples_still_notice_the_faults_of_their_stand_ins(release, ttcn):
    tables = sorted(release.glob("examples/*/faults.csv"))
    assert tables
    for table in tables:
        faults = defaultdict(list)
        for row in csv.DictReader(table.read_text().splitlines()):
            faults[row["fault"]].append(row["testcase"])
        for fault, names in faults.items():
            chosen = [f"-k{name}" for name in names]
            verdicts, output = simulate(ttcn, table.parent, f"-ppx_fault={fault}", *chosen)
            assert verdicts == dict.fromkeys(names, "fail"), f"{fault}\n{output}"


# ---- That these tests can fail


def test_a_missing_commit_is_a_failure(tmp_path):
    with pytest.raises(AssertionError, match="the history must hold"):
        extract("0" * 40, tmp_path)


def changed_copy(release, folder, changes):
    shutil.copytree(release, folder)
    for path, old, new, _ in changes:
        text = (folder / path).read_text()
        assert old in text, path
        (folder / path).write_text(text.replace(old, new))
    return folder


def unnoticed(changes, lost):
    return [words for *_, words in changes if not any(words in fact for fact in lost)]


# In the files of the first release.
PYTHON_BREAKS = [
    ("interpreter/plugin.py", '    "is_active",\n', "", "plugin.is_active exists"),
    ("interpreter/plugin.py", "of: Type, to: Any)", "to: Any, of: Type)", "Adapter.send takes to"),
    ("interpreter/plugin.py", '    remark: str = ""', "    remark: str", "Packet needs only"),
    ("interpreter/plugin.py", "module: str\n", "m = abstractmethod(lambda s: 1)\n", "leaves only"),
    ("interpreter/network/contract.py", "    key: str", "    secret: str", "Tls unpacks as"),
    ("interpreter/api/_results.py", "    def passed(", "    def ok(", "CheckResult.passed exists"),
    ("interpreter/cli/options.py", '"--loopback"', '"--echo", "loopback"', "run --loopback"),
    ("interpreter/cli/__init__.py", "ttcn.add_command(lsp.lsp)", "", "ttcn lsp exists"),
    ("interpreter/pytest_plugin/__init__.py", '"seed":', '"chance":', "pytest --ttcn-seed"),
    ("interpreter/settings.py", '"timer_tolerance"', '"leeway"', "has timer_tolerance"),
    ("stdlib/sip/settings.py", "    follow_via: bool = False\n", "", "setting follow_via"),
    ("pyproject.toml", "SMSCodec =", "SmsCodec =", "pyttcn.codecs has SMSCodec"),
]
LIBRARY_BREAKS = [
    ("sip/SIP.ttcn", "SIP_Messaging all with", "SDP all with", "SIP gives f_"),
    ("sip/SIP_Transfer.ttcn", "p_target", "p_whom", " p_target at "),
    ("sip/SIP_Registration.ttcn", "p_expires := 3600", "p_expires", "f_register needs only"),
    (
        "sip/SIP_Agent.ttcn",
        "reason, Dialog dialog",
        "reason, integer n, Dialog dialog",
        "dialog at",
    ),
    ("sip/SIP_Agent.ttcn", "INITIAL_E, EARLY_E,", "EARLY_E, INITIAL_E,", "has EARLY_E(1)"),
    ("sip/SIP_Agent.ttcn", "timer t_sip_", "// the library's own\n timer t_sip_", "timer t_sip_"),
]


@pytest.fixture(scope="module")
def first_release(tmp_path_factory):
    return extract(RELEASES[0], tmp_path_factory.mktemp("first"))


def test_the_parameters_that_follow_a_users_are_those_of_the_first_release(first_release):
    facts = library_facts(first_release / "stdlib")
    declared = {found[1] for each in facts if (found := re.match(r"modulepar \w+\.(\w+)", each))}
    assert declared == PARAMETERS


def test_each_break_of_the_python_interface_is_noticed(first_release, tmp_path):
    broken = changed_copy(first_release, tmp_path / "broken", PYTHON_BREAKS)
    lost = python_facts(first_release, tmp_path / "a") - python_facts(broken, tmp_path / "b")
    assert unnoticed(PYTHON_BREAKS, lost) == []


def test_each_break_of_the_library_is_noticed(first_release, tmp_path):
    broken = changed_copy(first_release / "stdlib", tmp_path / "broken", LIBRARY_BREAKS)
    lost = library_facts(first_release / "stdlib") - library_facts(broken)
    assert unnoticed(LIBRARY_BREAKS, lost) == []
