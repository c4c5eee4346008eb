"""The library serves separate CMake projects."""

import os
from pathlib import Path

import pytest
from support.tool import BUILD, ROOT

pytestmark = pytest.mark.packaging
HERE = Path(__file__).parent


def test_find_package_after_install(run, tmp_path):
    run("cmake", "--install", BUILD, "--prefix", tmp_path / "staged")
    prefix = (tmp_path / "staged").rename(tmp_path / "moved")
    run("cmake", "-S", HERE / "installed", "-B", "build", f"-DCMAKE_PREFIX_PATH={prefix}")
    run("cmake", "--build", "build")
    assert run("build/use_library") == "2.5e-11\n"
    assert "slope 100 pA/s" in run(prefix / "bin/nwbstim", "show", "ramp.nwb")
    run("cmake", "-S", ROOT / "examples/field", "-B", "field", f"-DCMAKE_PREFIX_PATH={prefix}")


def test_all_missing_packages_are_named_at_once(run):
    absent = [f"-DCMAKE_DISABLE_FIND_PACKAGE_{name}=ON" for name in ("HDF5", "hwy", "CLI11")]
    message = run("cmake", "-S", ROOT, "-B", "build", *absent, fails=True)
    assert "apt install libhwy-dev libhdf5-dev libcli11-dev" in message


@pytest.mark.slow
def test_fetch_content(run, git_url):
    run("cmake", "-S", HERE / "fetched", "-B", "build", f"-DNWBSTIM_URL={git_url}")
    run("cmake", "--build", "build", "--target", "use_library", "--parallel", os.cpu_count())
    assert run("build/use_library") == "2.5e-11\n"
