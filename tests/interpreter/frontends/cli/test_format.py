"""`ttcn format`: what it does to files, and what it says."""

import os
import subprocess
import sys

import pytest

UNTIDY = 'group g{ // é\nconst charstring s:="é";timer t \n}\n'
TIDY = 'group g { // é\n  const charstring s := "é"; timer t\n}\n'


def read(ttcn, name="a.ttcn"):
    return (ttcn.folder / name).read_bytes()


def test_check_names_the_files_and_writes_nothing(ttcn):
    outcome = ttcn("format", ".", "--check", files={"a.ttcn": UNTIDY, "b.ttcn": TIDY})
    assert (outcome.status, outcome.stdout) == (1, "would format a.ttcn\n")
    assert read(ttcn) == UNTIDY.encode()
    untouched = (ttcn.folder / "b.ttcn").stat().st_ino
    outcome = ttcn("format", ".", "a.ttcn")
    assert (outcome.status, outcome.stdout) == (0, "formatted a.ttcn\n")
    assert (read(ttcn), (ttcn.folder / "b.ttcn").stat().st_ino) == (TIDY.encode(), untouched)
    assert ttcn("format", ".", "--check").status == 0


@pytest.mark.parametrize(
    ("name", "data", "cause"),
    [
        ("a.ttcn", b"timer  t;\nconst integer := 1", "a.ttcn:2:15: error: "),
        ("a.ttcn", b"timer  t /* open", "a.ttcn:1:10: error: "),
        ("a.ttcn", b"\0\0\0\0\1", "binary file"),
        ("a.ttcnpp", b"#if 1\ntimer  t := \n#endif\n", "error: "),
    ],
)
def test_a_file_that_does_not_parse_is_left_alone_and_the_others_are_not(ttcn, name, data, cause):
    assert ttcn("format", ".", "--check", files={name: data, "b.ttcn": UNTIDY}).status == 2
    outcome = ttcn("format", ".")
    assert outcome.status == 2 and cause in outcome.stderr
    assert (read(ttcn, name), read(ttcn, "b.ttcn")) == (data, TIDY.encode())


def test_a_valid_file_whose_syntax_comes_from_macros_is_only_warned_of(ttcn):
    text = "#define BEGIN {\ngroup  g BEGIN }\n"
    outcome = ttcn("format", ".", files={"a.ttcnpp": text})
    assert outcome.status == 0 and "a.ttcnpp:2:10: warning: " in outcome.stderr
    assert read(ttcn, "a.ttcnpp") == text.encode()


def test_paths_with_nothing_to_format(ttcn):
    os.mkfifo(ttcn.folder / "pipe")
    for path, cause in {".": "no TTCN-3 file", "b.ttcn": "No such", "pipe": "regular"}.items():
        outcome = ttcn("format", path)
        assert outcome.status == 2 and cause in outcome.stderr


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    ("encoding", "mark", "end"),
    [
        ("utf-8", "", ""),
        ("utf-8", "\ufeff", ""),
        ("cp1252", "", "\x1a"),
        ("utf-16-le", "\ufeff", ""),
        ("utf-16-be", "", ""),
        ("utf-32-le", "\ufeff", ""),
    ],
)
def test_a_file_is_saved_as_it_was(ttcn, encoding, mark, end, line_end):
    def saved(text):
        return (mark + text.replace("\n", line_end) + end).encode(encoding)

    assert ttcn("format", "a.ttcn", files={"a.ttcn": saved(UNTIDY.rstrip())}).status == 0
    assert read(ttcn) == saved(TIDY)


@pytest.mark.parametrize(
    ("data", "wanted"),
    [
        (b"timer t\r\ntimer u\ntimer v\r\n", b"timer t\r\ntimer u\r\ntimer v\r\n"),
        (b"timer t\r\ntimer u\ntimer v\n", b"timer t\ntimer u\ntimer v\n"),
        (b'const charstring s:="a\r\n\r\nb"\n', b'const charstring s := "a\r\n\r\nb"\n'),
        (b"timer  t // \xc3\xa9\xc3\xa9 \xe9\n", b"timer t // \xc3\xa9\xc3\xa9 \xe9\n"),
        (b" /* \xa4\xa0\n\xa0 */ // \xa4\xa0 \n", b"/* \xa4\xa0\n\xa0 */ // \xa4\xa0\n"),
        (b"", b""),
    ],
)
def test_mixed_line_ends_and_encodings(ttcn, data, wanted):
    assert ttcn("format", "a.ttcn", files={"a.ttcn": data}).status == 0
    assert read(ttcn) == wanted


def test_permissions_are_kept_and_obeyed(ttcn):
    ttcn.write({"a.ttcn": UNTIDY, "locked.ttcn": UNTIDY, "tidy.ttcn": TIDY})
    modes = {"a.ttcn": 0o750, "locked.ttcn": 0o444, "tidy.ttcn": 0o444}
    for name, mode in modes.items():
        (ttcn.folder / name).chmod(mode)
    outcome = ttcn("format", ".")
    assert outcome.status == 2 and "locked.ttcn:1:1: error: the file is read-only" in outcome.stderr
    assert "tidy.ttcn" not in outcome.stderr
    assert (read(ttcn), read(ttcn, "locked.ttcn")) == (TIDY.encode(), UNTIDY.encode())
    assert {e.name: e.stat().st_mode & 0o777 for e in ttcn.folder.iterdir()} == modes


def test_a_link_stays_a_link_and_one_out_of_the_folder_must_be_named(ttcn):
    ttcn.write({"a.ttcn": UNTIDY, "build/b.ttcn": TIDY})
    link = ttcn.folder / "build/a.ttcn"
    link.symlink_to("../a.ttcn")
    assert "is a link out of build" in ttcn("format", "build").stderr
    assert read(ttcn) == UNTIDY.encode()
    assert ttcn("format", "build/a.ttcn").status == 0
    assert link.is_symlink() and read(ttcn) == TIDY.encode()


def test_a_failed_write_leaves_the_old_file_and_no_other(ttcn, monkeypatch):
    def fail(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", fail)
    outcome = ttcn("format", ".", files={"a.ttcn": UNTIDY})
    assert outcome.status == 2 and "cannot write the file: No space" in outcome.stderr
    assert (os.listdir(ttcn.folder), read(ttcn)) == (["a.ttcn"], UNTIDY.encode())


def test_a_file_that_is_saved_meanwhile_is_not_overwritten(ttcn, monkeypatch):
    monkeypatch.setattr(os, "fsync", lambda _: ttcn.write({"a.ttcn": "timer t"}))
    outcome = ttcn("format", ".", files={"a.ttcn": UNTIDY})
    assert (outcome.status, read(ttcn)) == (2, b"timer t")


def test_the_deepest_nesting_that_parses(ttcn):
    text = "const T c := " + "{\n" * 240 + "1" + "}" * 240
    assert ttcn("format", ".", files={"a.ttcn": text}).status == 0


def test_other_commands_do_not_import_the_formatter():
    code = "import sys, pyttcn.interpreter.frontends.cli.main; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True)
    assert "cli.format" in loaded and "dsl.editing" not in loaded
