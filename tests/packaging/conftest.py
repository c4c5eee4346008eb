import os
import re
import shutil
import subprocess

import pytest
from support.tool import BUILD, ROOT


@pytest.fixture(scope="session")
def cache():
    """The settings of the build that is under test."""
    text = (BUILD / "CMakeCache.txt").read_text()
    return dict(re.findall(r"^(\w+):\w+=(.*)$", text, re.MULTILINE))


@pytest.fixture
def run(cache, tmp_path):
    """Runs a command outside the checkout, with that build's compiler, and returns its output."""
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"} | {
        "CXX": cache["CMAKE_CXX_COMPILER"],
        "CMAKE_CXX_COMPILER_LAUNCHER": cache.get("CMAKE_CXX_COMPILER_LAUNCHER", ""),
        "CMAKE_GENERATOR": "Ninja",
    }

    def run_command(*command, fails=False, **variables):
        done = subprocess.run(
            list(map(str, command)),
            cwd=tmp_path,
            env=environment | {name: str(value) for name, value in variables.items()},
            capture_output=True,
            text=True,
        )
        assert bool(done.returncode) == fails, done.stdout + done.stderr
        return done.stderr if fails else done.stdout

    return run_command


@pytest.fixture
def git_url(run, tmp_path):
    """A repository with the checkout's files as they are now."""
    copy = tmp_path / "repository"
    listed = run("git", "-C", ROOT, "ls-files", "-z", "--cached", "--others", "--exclude-standard")
    for name in listed.split("\0"):
        if name and os.path.lexists(ROOT / name):
            (copy / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, copy / name, follow_symlinks=False)
    git = ("git", "-C", copy, "-c", "user.name=test", "-c", "user.email=test@example.invalid")
    run(*git, "init", "--initial-branch=main")
    run(*git, "add", "--all")
    run(*git, "commit", "--message=test")
    return copy.as_uri()
