"""The cache only ever saves time."""

import os
import subprocess
import sys

import pytest

FILES = {
    "base.ttcn": """
        type integer Small (0 .. 9);
        type record Pair { integer a, integer b }
        type enumerated Level { e_low, e_high }
        const integer c_base := 1;
        function f_default(integer p_n := 2) return integer { return p_n }
        template integer m_number := 3;
        type component Node { var integer vc_n := 4 }
    """,
    "middle.ttcn": """
        import from base all with { extension "transparent" }
        const integer c_middle := c_base * 10;
    """,
    "top.ttcn": """import from middle all;
        testcase tc_show() runs on Node {
          var Pair v := { 5, 6 };
          var Small v_small := v.a + 2;
          setverdict(inconc, c_middle, f_default(), m_number, vc_n, v.a, enum2int(Level:e_low));
        }
    """,
}
UNCHANGED = "1023450"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTTCN_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


def shown(ttcn, *arguments, files=None):
    outcome = ttcn("run", "top.ttcn", *arguments, files=files)
    return outcome.stderr or outcome.reasons["top.tc_show"]


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("c_base := 1", "c_base := 7", "7023450"),
        ("p_n := 2", "p_n := 7", "1073450"),
        ("m_number := 3", "m_number := 7", "1027450"),
        ("vc_n := 4", "vc_n := 7", "1023750"),
        ("integer a, integer b", "integer b, integer a", "1023460"),
        ("e_low, e_high", "e_high, e_low", "1023451"),
        ("(0 .. 9)", "(0 .. 6)", "7 is outside the type Small"),
        ("integer a,", "integer z,", "top.ttcn:4:"),
    ],
)
def test_an_edit_two_imports_away_is_never_stale(ttcn, old, new, expected):
    assert shown(ttcn, files=FILES) == UNCHANGED
    base = ttcn.folder / "base.ttcn"
    before = base.stat()
    ttcn.write({"base.ttcn": FILES["base.ttcn"].replace(old, new)})
    # Neither the size nor the time gives the edit away.
    os.utime(base, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert expected in shown(ttcn)
    assert shown(ttcn, files=FILES) == UNCHANGED


def test_a_module_that_goes_or_comes_is_noticed(ttcn):
    other = {"far/base.ttcn": FILES["base.ttcn"].replace("c_base := 1", "c_base := 7")}
    assert shown(ttcn, "-I", "far", files=FILES | other) == UNCHANGED
    (ttcn.folder / "base.ttcn").unlink()
    assert "cannot find the module base" in shown(ttcn)
    assert shown(ttcn, "-I", "far") == "7023450"


def test_an_edit_to_an_included_file_is_never_stale(ttcn):
    base = '#include "one.ttcnin"\n' + FILES["base.ttcn"].replace(":= 1", ":= ONE")
    files = {name: FILES[name] for name in ("middle.ttcn", "top.ttcn")} | {"base.ttcnpp": base}
    assert shown(ttcn, files=files | {"one.ttcnin": "#define ONE 1\n"}) == UNCHANGED
    assert shown(ttcn, files={"one.ttcnin": "#define ONE 7\n"}) == "7023450"


def test_strict_does_not_take_what_was_checked_without_it(ttcn):
    assert shown(ttcn, files=FILES) == UNCHANGED
    assert "--strict refuses it" in shown(ttcn, "--strict")


def test_errors_come_again_in_a_second_run(ttcn):
    first = shown(ttcn, files=FILES | {"middle.ttcn": FILES["middle.ttcn"] + "const float c := 1"})
    assert "expected float" in first
    assert shown(ttcn) == first


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: b"",
        lambda data: data[: len(data) // 2],
        lambda data: data.replace(b"tc_show", b"tc_shew"),
    ],
    ids=["empty", "cut", "altered"],
)
def test_a_damaged_entry_is_a_miss(ttcn, folder, damage):
    assert shown(ttcn, files=FILES) == UNCHANGED
    entries = sorted(folder.iterdir())
    assert entries
    for entry in entries:
        entry.write_bytes(damage(entry.read_bytes()))
        assert shown(ttcn) == UNCHANGED


def test_a_cache_that_cannot_be_written_is_done_without(ttcn, folder):
    folder.write_text("a file is in the way")
    assert shown(ttcn, files=FILES) == UNCHANGED


def test_a_warm_run_imports_nothing_heavy(ttcn):
    ttcn.write(FILES)
    # The key of pyttcn's own code is held still, in case someone edits that meanwhile.
    program = """if True:
        import sys
        from pyttcn.interpreter.compiler import build
        from pyttcn.interpreter.frontends.cli import main as cli
        build._own_code = bytes
        status = cli.execute(["run", "top.ttcn"])
        heavy = {"textx", "networkx", "prompt_toolkit", "pyttcn.dsl.parser", "pyttcn.dsl.checker"}
        print(status, *sorted(heavy & set(sys.modules)), file=sys.stderr)
    """
    cold, warm = (
        subprocess.run(
            [sys.executable, "-c", program], cwd=ttcn.folder, capture_output=True, text=True
        ).stderr.split()
        for _ in range(2)
    )
    assert "pyttcn.dsl.checker" in cold
    assert warm == ["1"]
