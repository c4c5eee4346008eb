"""`pip install` into a clean environment runs the main job, from Python and from the command."""

import os
import re
import sys
import tempfile
from pathlib import Path

import pytest
from support.tool import BUILD, EXAMPLES, ROOT

pytestmark = pytest.mark.packaging
PIP = (sys.executable, "-m", "pip")
MAIN_JOB = """
import importlib.metadata, pathlib, sys, nwbstim
assert nwbstim.__file__.startswith(sys.prefix)
assert nwbstim.__version__ == importlib.metadata.version("nwbstim")
for name in ("py.typed", "_core.pyi", "components.pyi", "../ndx_stimulus_components/spec"):
    assert (pathlib.Path(nwbstim.__file__).parent / name).exists(), name
nwbstim.annotate("plain.nwb", infer=True, output="by_python.nwb")
assert [result.value.status for result in nwbstim.batch.validate("by_python.nwb")] == ["valid"]
assert [row["n_pulses"] for row in nwbstim.table("by_python.nwb")] == [None, 8, 4]
assert nwbstim.read("by_python.nwb")[0].render()[2000] == -50e-12
print(pathlib.Path("/proc/self/maps").read_text())
"""


def install(run, tmp_path, *arguments, **variables):
    environment = tmp_path / "clean"
    run(sys.executable, "-m", "venv", "--without-pip", environment)
    python = environment / "bin/python"
    run(*PIP, "--python", python, "install", "--no-compile", *arguments, **variables)
    return environment


def run_main_job(run, environment):
    """Returns what the Python process had mapped."""
    command = environment / "bin/nwbstim"
    run(command, "create", EXAMPLES / "multipatch.yaml", "-o", "created.nwb")
    run(command, "strip", "created.nwb", "-o", "plain.nwb")
    assert "n_pulses 8" in run(command, "annotate", "plain.nwb", "--infer", "-o", "by_command.nwb")
    run(command, "validate", "by_command.nwb")
    assert "no such" in run(command, "show", "absent.nwb", fails=True).lower()
    return run(environment / "bin/python", "-c", MAIN_JOB)


def test_the_repaired_wheel_needs_no_system_hdf5(run, cache, tmp_path):
    schemas = cache["NWBSTIM_NWB_SCHEMA_DIR"] or next(BUILD.glob("nwb-schemas/*"))
    # Beside the build folder, the sources have the same relative paths, so ccache has them all.
    with tempfile.TemporaryDirectory(dir=BUILD.parent, prefix=".build-") as folder:
        settings = [
            f"build-dir={folder}",
            f"cmake.define.NWBSTIM_NWB_SCHEMA_DIR={schemas}",
            f"cmake.define.NWBSTIM_WHOLE_TARGETS={cache['NWBSTIM_WHOLE_TARGETS']}",
            f"cmake.define.NWBSTIM_WERROR={cache['NWBSTIM_WERROR']}",
        ]
        options = [f"--config-settings={setting}" for setting in settings]
        run(*PIP, "wheel", "--no-deps", "--no-build-isolation", "-w", "built", *options, ROOT)
    (built,) = tmp_path.glob("built/*.whl")
    with_patchelf = f"{Path(sys.executable).parent}:{os.environ['PATH']}"
    run(sys.executable, "-m", "auditwheel", "repair", "-z1", built, PATH=with_patchelf)
    (repaired,) = tmp_path.glob("wheelhouse/*manylinux*.whl")
    environment = install(run, tmp_path, repaired)
    mapped = run_main_job(run, environment)
    (command,) = environment.glob("lib/*/site-packages/nwbstim.scripts/nwbstim")
    for libraries in (mapped, run("ldd", command)):
        paths = re.findall(r"/\S*lib(?:hdf5|fmt|hwy|yaml-cpp|muparser|deflate|gif)\S*", libraries)
        assert any("hdf5" in path for path in paths)
        assert all(path.startswith(str(environment)) for path in paths)


def test_the_pynwb_classes_make_a_pure_wheel(run, tmp_path):
    source = ROOT / "python/ndx-stimulus-components"
    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", "built", source)
    (wheel,) = tmp_path.glob("built/*-py3-none-any.whl")
    run(*PIP, "install", "--no-deps", "--target", "site", wheel)
    code = (
        "import sys; sys.modules['nwbstim'] = None\n"
        "import ndx_stimulus_components as ndx; print(ndx.__file__, ndx.VisualProtocol)"
    )
    assert str(tmp_path / "site") in run(sys.executable, "-Werror", "-c", code, PYTHONPATH="site")


@pytest.mark.slow
def test_an_isolated_build_from_a_git_url(run, git_url, tmp_path):
    # pip clones into TMPDIR. With build/ in the clone, ccache has the library.
    (scratch := tmp_path / "scratch").mkdir()
    variables = {"TMPDIR": scratch, "CCACHE_BASEDIR": scratch, "SKBUILD_BUILD_DIR": "build"}
    run_main_job(run, install(run, tmp_path, "--no-cache-dir", f"git+{git_url}", **variables))
