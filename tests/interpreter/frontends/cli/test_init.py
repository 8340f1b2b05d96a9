import errno
import re
import shlex
from pathlib import Path

import pytest

from pyttcn.interpreter.frontends.cli import scaffold

EXAMPLES = Path(__file__).parents[4] / "examples"
NAMES = sorted(each.name for each in EXAMPLES.iterdir() if each.is_dir())


def tree(folder):
    return {each: each.is_file() and each.read_bytes() for each in folder.rglob("*")}


def next_command(outcome):
    assert outcome.status == 0, outcome.stderr
    program, *words = shlex.split(outcome.stdout.splitlines()[-1], comments=True)
    assert program == "ttcn"
    return words


@pytest.mark.parametrize("folder", ["demo", "l'été/mes essais", ".", "-x"])
def test_the_command_that_it_suggests_passes(ttcn, folder):
    run = ttcn(*next_command(ttcn("init", "--", folder)), "--simulate")
    assert run.status == 0, run.stdout + run.stderr
    assert len(run.verdicts) == 2


def test_the_starter_fails_as_its_comment_says(ttcn):
    ttcn("init", ".")
    text = (ttcn.folder / "calls.ttcn").read_text().replace("dialog, 180", "dialog, 183")
    run = ttcn("run", ".", "--simulate", files={"calls.ttcn": text})
    assert "expected 183, but it is 180" in run.reasons["calls.tc_call"]


def test_the_starter_can_test_another_phone(ttcn):
    ttcn("init", ".")
    phone = (EXAMPLES / "first_call" / "phone.ttcn").read_text()
    assert ttcn("run", ".", "--simulate", files={"phone.ttcn": phone}).status == 0
    assert ttcn("run", ".", "--simulate", "--sut", "none").status == 1


@pytest.mark.parametrize("name", NAMES)
def test_an_example_is_whole_and_its_readme_fits_its_new_place(ttcn, name):
    assert ttcn("init", "here", "--example", name).status == 0
    here = ttcn.folder / "here"
    for each in (EXAMPLES / name).rglob("*.*"):
        if each.suffix in (".ttcn", ".cfg", ".csv", ".py", ".toml"):
            assert (here / each.relative_to(EXAMPLES / name)).read_bytes() == each.read_bytes()
    assert list(here.rglob("__pycache__")) == []
    for page in here.rglob("*.md"):
        assert f"examples/{name}" not in page.read_text()
        links = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text())
        assert [each for each in links if not (page.parent / each).exists()] == []


def foreign_references(folder):
    """The paths and pages that READMEs and comments name, but that are not in the folder."""
    checkout = "|".join(each.name for each in EXAMPLES.parent.iterdir() if each.is_dir())
    path = rf"(?<![\w/.-])(?:(?:{checkout}|\.\.)/[\w./-]*|[\w/]+\.(?:md|ttcn|cfg|csv|py|toml)\b)"
    for file in (each for each in folder.rglob("*") if each.is_file()):
        text = file.read_text("utf-8")
        if file.suffix != ".md":
            text = "\n".join(re.findall(r'(?s:""".*?""")|(?:^|\s)(?://|#).*', text))
        yield from re.findall(r"pyttcn's source|\b[Tt]he (?:manual|project)\b", text)
        for each in re.findall(path, text):
            if not any((base / each.rstrip(".")).exists() for base in (folder, file.parent)):
                yield each


@pytest.mark.parametrize("name", [None, *NAMES])
def test_what_is_written_names_nothing_that_the_user_lacks(ttcn, name):
    assert ttcn("init", "here", *["--example", name] * bool(name)).status == 0
    assert list(foreign_references(ttcn.folder / "here")) == []


@pytest.mark.parametrize(
    ("file", "text"),
    [
        ("README.md", "See `docs/how-to/ims.md`."),
        ("README.md", "The manual has the rest."),
        ("a.ttcn", "const integer c := 1;  // as in examples/mcid"),
        ("a.cfg", "# README.md explains this."),
        ("a.py", '"""Like ../other/plugin.py."""'),
    ],
)
def test_a_foreign_reference_is_noticed(ttcn, file, text):
    ttcn.write({file: text})
    assert list(foreign_references(ttcn.folder))


@pytest.mark.slow
@pytest.mark.parametrize("name", NAMES)
def test_an_example_works_from_its_new_place(ttcn, name):
    words = next_command(ttcn("init", "mon été", "--example", name))
    # Other tests use these examples' fixed ports.
    outcome = ttcn(*words, *["--simulate"] * (name in ("first_call", "custom_adapter")))
    assert outcome.status == 0, outcome.stdout + outcome.stderr


def test_the_commands_of_a_readme_name_the_new_folder(ttcn):
    ttcn("init", ".", "--example", "scc_as")
    assert "\nttcn run . --simulate\n" in (ttcn.folder / "README.md").read_text()


@pytest.mark.parametrize(
    ("obstacle", "words"),
    [
        ("demo/ttcn.cfg", ["demo"]),
        ("demo/phone.ttcn/inner", ["demo"]),
        ("demo", ["demo"]),
        ("demo", ["demo/inner"]),
        ("demo/suite", ["demo", "--example", "custom_adapter"]),
    ],
)
def test_nothing_is_written_if_anything_is_in_the_way(ttcn, obstacle, words):
    ttcn.write({obstacle: "mine"})
    before = tree(ttcn.folder)
    outcome = ttcn("init", *words)
    assert (outcome.status, tree(ttcn.folder)) == (2, before)
    assert "in the way; nothing was written" in outcome.stderr


def test_a_dangling_link_is_in_the_way(ttcn):
    (ttcn.folder / "ttcn.cfg").symlink_to("elsewhere")
    assert ttcn("init", ".").status == 2
    assert [each.name for each in ttcn.folder.iterdir()] == ["ttcn.cfg"]


def test_a_failed_write_is_undone(ttcn, monkeypatch):
    usual = Path.open

    def full_at_last(path, mode="r", *more, **named):
        if mode == "xb" and path.name == "ttcn.cfg":
            raise OSError(errno.ENOSPC, "No space left on device")
        return usual(path, mode, *more, **named)

    monkeypatch.setattr(Path, "open", full_at_last)
    outcome = ttcn("init", "a/b")
    assert (outcome.status, tree(ttcn.folder)) == (2, {})
    assert "a/b/ttcn.cfg: no space left on device" in outcome.stderr


@pytest.mark.parametrize(
    "words", [[""], ["x" * 300], ["d", "--example", ".."], ["d", "--example", ""]]
)
def test_a_bad_name_is_refused(ttcn, words):
    assert (ttcn("init", *words).status, tree(ttcn.folder)) == (2, {})


def test_the_help_and_the_refusal_name_every_example(ttcn):
    assert scaffold.example_names() == NAMES
    for text in (ttcn("init", "--help").stdout, ttcn("init", "d", "--example", "x").stderr):
        assert [each for each in NAMES if each not in text] == []
