import os

from pyttcn.dsl import cache


def test_old_entries_are_dropped_and_other_files_are_not(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTTCN_CACHE", str(tmp_path))
    old, recent, pruning = "a" * 40, "b" * 40, "0" * 40
    cache.store(old, 1)
    cache.store(recent, 2)
    (tmp_path / "notes.txt").write_text("not ours")
    for name in (old, "notes.txt"):
        os.utime(tmp_path / name, (0, 0))
    cache.store(pruning, 3)
    assert [cache.load(each) for each in (old, recent, pruning)] == [None, 2, 3]
    assert (tmp_path / "notes.txt").exists()
