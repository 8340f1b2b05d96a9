"""The real wheel, and pyttcn in fresh environments outside the checkout."""

import os
import shutil
import subprocess
import sys
import tomllib
import venv
from pathlib import Path
from zipfile import ZipFile

import pytest

pytestmark = pytest.mark.slow
ROOT = Path(__file__).parent.parent
FOLDERS = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["package-dir"]
LEFTOVERS = ("__pycache__/a.pyc", "build/lib/a.py", "dist/a.whl", "a.egg-info/PKG-INFO")
PIP = (sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check")


def output_of(*command, **how):
    done = subprocess.run(command, capture_output=True, text=True, timeout=900, **how)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def sources():
    listed = output_of("git", "ls-files", "-z", "-co", "--exclude-standard", cwd=ROOT)
    return [Path(each) for each in listed.split("\0") if (ROOT / each).is_file()]


def wheel_in(folder):
    """From a copy, as setuptools would pack whatever an earlier build has left in the checkout."""
    copy = folder / "copy"
    leftovers = (Path("examples/custom_adapter", each) for each in LEFTOVERS)
    for origin, name in [*((e, e) for e in sources()), *(("LICENSE", e) for e in leftovers)]:
        (copy / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / origin, copy / name)
    output_of(*PIP, "wheel", "--no-deps", "--wheel-dir", folder, copy)
    shutil.rmtree(copy)
    return next(folder.glob("*.whl"))


def packed_name(path):
    for package, folder in sorted(FOLDERS.items(), key=lambda each: -len(each[1])):
        if path.is_relative_to(folder):
            return Path(*package.split("."), path.relative_to(folder)).as_posix()
    return None


def apart(line):
    """In a network namespace where one can be had, as other tests may use the starter's port."""
    own_network = "unshare --map-root-user --net sh -c"
    probe = subprocess.run(f"{own_network} 'ip link set lo up'", shell=True, capture_output=True)
    return line if probe.returncode else f"{own_network} 'ip link set lo up && {line}'"


def assert_works(requirement, folder):
    venv.create(folder / "venv")
    # Compiling every dependency would take longer than all the rest.
    output_of(*PIP, "--python", folder / "venv", "install", "--no-compile", requirement)
    home = folder / "mes essais d'été"
    home.mkdir()
    environment = {
        "PATH": f"{folder}/venv/bin{os.pathsep}{os.environ['PATH']}",
        "HOME": str(folder),
    }

    def shell(line):
        return output_of("sh", "-c", line, cwd=home, env=environment)

    assert "2 passed" in shell(apart("ttcn init demo && ttcn run demo"))
    assert " passed" in shell("ttcn init ue --example ims_ue && ttcn run ue --simulate")
    assert shell("ttcn --version").startswith("pyttcn ")
    code = "import pyttcn; assert pyttcn.run('demo', simulate=True); print(pyttcn.__file__)"
    assert shell(f'python -c "{code}"').startswith(str(folder))
    shell("ttcn run demo --simulate --html report.html && ! test -e ../venv/bin/pytest")


def test_the_wheel_holds_the_tree_and_works(tmp_path):
    wheel = wheel_in(tmp_path)
    with ZipFile(wheel) as archive:
        packed = {each for each in archive.namelist() if ".dist-info/" not in each}
    assert packed == set(filter(None, map(packed_name, sources())))
    assert_works(wheel, tmp_path)


def test_the_git_url_works(tmp_path):
    assert_works(f"git+{ROOT.resolve().as_uri()}", tmp_path)
