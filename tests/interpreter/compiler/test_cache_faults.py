"""Whatever is wrong with the cache's folder, a run gives the right result."""

import os
import shutil
import signal
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from pyttcn.dsl import cache
from support import faulty_machine as machine

SUITE = 'type component C {} testcase tc() runs on C { setverdict(fail, "number ", %d) }'
KEY = "a" * 40


@pytest.fixture(scope="module")
def warm(tmp_path_factory):
    """A cache that has the parser."""
    folder = tmp_path_factory.mktemp("warm")
    environment = os.environ | {"PYTTCN_CACHE": str(folder / "cache")}
    check_run(folder, 0, env=environment)
    return folder / "cache"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTTCN_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture
def filled(folder, warm):
    return Path(shutil.copytree(warm, folder))


def start(beside, number, **options):
    (beside / f"m{number}.ttcn").write_text(SUITE % number)
    return machine.start(beside, f"run m{number}.ttcn", **options)


def check_end(process, number):
    status, output, errors = machine.finish(process)
    assert (status, errors) == (1, "") and f"number {number}\n" in output


def check_run(beside, number, **options):
    check_end(start(beside, number, **options), number)


@pytest.mark.parametrize("make", [os.mkdir, os.mkfifo, lambda path: os.symlink(path, path)])
def test_something_else_under_an_entrys_name_is_a_miss(folder, make):
    folder.mkdir()
    make(folder / KEY)
    assert cache.load(KEY) is None
    cache.store(KEY, 1)
    assert cache.load(KEY) in (1, None) and os.listdir(folder) == [KEY]


def test_another_entrys_content_is_a_miss(folder):
    cache.store(KEY, 1)
    shutil.copy(folder / KEY, folder / ("b" * 40))
    assert (cache.load(KEY), cache.load("b" * 40)) == (1, None)


def test_what_is_too_deep_to_store_is_a_miss(folder):
    deep = []
    for _ in range(5000):
        deep = [deep]
    cache.store(KEY, deep)
    assert cache.load(KEY) is None


def test_writers_with_one_process_id_do_not_damage_an_entry(folder):
    def store_and_load(size):
        cache.store(KEY, bytes(size))
        return len(cache.load(KEY))

    sizes = range(100_000, 200_000, 1000)
    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(store_and_load, sizes)) <= set(sizes)


def test_with_no_home_nothing_is_left_in_the_working_folder(tmp_path, monkeypatch):
    def unknown(user):
        raise KeyError(user)

    for name in ("PYTTCN_CACHE", "XDG_CACHE_HOME", "HOME"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr("pwd.getpwuid", unknown)
    monkeypatch.setattr(cache, "_usual_folder", cache._usual_folder.__wrapped__)
    monkeypatch.chdir(tmp_path)
    cache.store("0" * 40, 1)
    assert cache.load("0" * 40) is None and os.listdir() == []


@pytest.mark.slow
def test_a_home_that_does_not_exist_and_cannot_be_made(tmp_path):
    (tmp_path / "file").touch()
    kept = {k: v for k, v in os.environ.items() if k not in ("PYTTCN_CACHE", "XDG_CACHE_HOME")}
    check_run(tmp_path, 1, env=kept | {"HOME": str(tmp_path / "file" / "home")})


@pytest.mark.slow
def test_a_read_only_cache(tmp_path, filled):
    before = sorted(os.listdir(filled))
    filled.chmod(0o555)
    try:
        check_run(tmp_path, 1, prefix=machine.UNPRIVILEGED)
    finally:
        filled.chmod(0o755)
    assert sorted(os.listdir(filled)) == before


@pytest.mark.slow
def test_a_full_disk(tmp_path, filled):
    before = sorted(os.listdir(filled))
    check_run(tmp_path, 1, before=machine.full_at(10))
    assert sorted(os.listdir(filled)) == before


@pytest.mark.slow
def test_a_cache_in_which_everything_is_damaged_mends_itself(tmp_path, filled):
    for entry in filled.iterdir():
        entry.write_bytes(bytes(entry.stat().st_size))
    check_run(tmp_path, 0)
    check_run(tmp_path, 0, before="sys.modules['pyttcn.dsl.parser.parsing'] = None")


@pytest.mark.slow
def test_a_kill_in_the_middle_of_a_write(tmp_path, filled):
    status = machine.finish(start(tmp_path, 1, before=machine.killed_at(10)))[0]
    (half,) = filled.glob("*.*")
    assert (status, half.stat().st_size) == (-signal.SIGXFSZ, 10)
    check_run(tmp_path, 1)
    os.utime(half, (0, 0))
    cache.store("0" * 40, 1)
    assert not half.exists()


@pytest.mark.slow
def test_runs_that_share_a_cache(tmp_path, filled):
    for number in (1, 2):
        (tmp_path / f"m{number}.ttcn").write_text(SUITE % number)
    started = [(machine.start(tmp_path, f"run m{n}.ttcn"), n) for n in (1, 2, 1, 2)]
    for process, number in started:
        check_end(process, number)
    assert not list(filled.glob("*.*"))
