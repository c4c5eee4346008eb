"""Every file gets exactly one result, whatever happens to its worker."""

import os
import shutil
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import nwbstim
import pytest
from distributed import Client, LocalCluster
from nwbstim import batch
from support.tool import EXAMPLES

NAMES = [f"cell_{n}.nwb" for n in range(1, 13)]
CORRUPT = "cell_4.nwb"


@pytest.fixture
def archive(annotated, tmp_path):
    folder = tmp_path / "archive"
    folder.mkdir()
    for name in NAMES:
        shutil.copy(annotated, folder / name)
    os.truncate(folder / CORRUPT, 9000)
    return folder


def failures(results):
    assert [result.path.name for result in results] == NAMES
    assert all((result.value is None) == (not result.ok) for result in results)
    assert all(str(result.path) in result.error for result in results if not result.ok)
    return [result.path.name for result in results if not result.ok]


def test_local_processes_run_from_a_script_without_a_main_guard(archive):
    Path("script.py").write_text(
        "import nwbstim\n"
        "results = nwbstim.batch.validate('archive', jobs=2)\n"
        "print(sum(bool(result.value) for result in results), len(results))\n"
    )
    assert subprocess.check_output([sys.executable, "script.py"], text=True) == "11 12\n"


def test_any_executor_serves(archive):
    with ThreadPoolExecutor(3) as pool:
        inferred = batch.infer(archive, pool)
        tables = batch.table(archive, pool, where="n_pulses == 8")
    assert failures(inferred) == failures(tables) == [CORRUPT]
    assert len(inferred[0].value[0].stimulus.pulses()) == 13
    assert batch.to_frame(tables).name.tolist() == ["induction train"] * 11
    assert failures(batch.validate(archive, pool)) == NAMES  # it has been shut down


def test_every_kind_of_result_becomes_a_frame(archive):
    with ThreadPoolExecutor(2) as pool:
        inferred, validated = batch.infer(archive, pool), batch.validate(archive, pool)
        other = batch.run(str, archive, pool)
    assert batch.to_frame(inferred).type.tolist() == ["square_pulse", *["pulse_train"] * 2] * 11
    assert len(batch.to_frame(inferred, pulses=True, where="amplitude > 1 nA")) == 12 * 11
    assert batch.to_frame(inferred, families=True).kind.tolist() == ["train"] * 11
    assert set(batch.to_frame(validated).status) == {"valid"}
    with pytest.raises(TypeError, match="not a str"):
        batch.to_frame(other)


def test_a_search_of_files_without_components(archive, plain):
    shutil.copy(plain, archive / NAMES[0])
    counts = []
    with pytest.warns(nwbstim.StimulusWarning, match="truncated"):
        found = nwbstim.table(
            archive, infer=True, families=True, progress=lambda *count: counts.append(count)
        )
    assert found.kind.tolist() == ["train"] * 11
    assert counts == [(done, 12) for done in range(1, 13)]
    with pytest.warns(nwbstim.StimulusWarning, match="passed over 1 series .* infer=True"):
        assert len(nwbstim.table(plain)) == 0


@pytest.mark.filterwarnings("error")
def test_a_comparison_is_in_doubt_only_if_no_file_can_meet_it(annotated):
    nwbstim.create(EXAMPLES / "iv_family.yaml", "iv.nwb")
    with ThreadPoolExecutor(2) as pool:
        results = batch.table([annotated, "iv.nwb"], pool, where="amplitude > 105 mV")
        with pytest.raises(nwbstim.InputError, match="no valid expression"):
            batch.table(annotated, pool, where="amplitude >")
    assert len(batch.to_frame(results)) == 1
    with pytest.warns(nwbstim.StimulusWarning, match="no row has amplitude in volts"):
        batch.to_frame(results[:1])


def test_the_result_of_an_edit_prints_one_line():
    nwbstim.create(EXAMPLES / "iv_family.yaml", "iv.nwb")
    edited = nwbstim.annotate("iv.nwb", infer=True, in_place=True, replace=True)
    assert repr(edited) == "<Edited: 15 series changed (15 exact)>"


def test_a_file_that_crashes_its_process_fails_alone(archive):
    def task(path):
        if path.name == "cell_7.nwb":
            os._exit(1)
        return len(nwbstim.read(path))

    assert failures(batch.run(task, archive, jobs=2)) == [CORRUPT, "cell_7.nwb"]


def test_a_file_that_hangs_is_given_up(archive):
    (result,) = batch.run(lambda _: time.sleep(600), archive / NAMES[0], timeout=0.2)
    assert "hung" in result.error


def test_a_dask_cluster_loses_a_worker_midway(archive, tmp_path):
    def kill_worker_once(path):
        """At the seventh file, in a worker of this test's own cluster."""
        marker = tmp_path / "killed"
        if path.name == "cell_7.nwb" and not marker.exists():
            marker.write_text(str(os.getpid()))
            os.kill(os.getpid(), signal.SIGKILL)

    class Sabotaged(Client):
        def submit(self, work, path, **options):
            return super().submit(lambda p: kill_worker_once(p) or work(p), path, **options)

    loopback = {"host": "127.0.0.1", "dashboard_address": None}
    cluster = LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        local_directory=tmp_path,
        **loopback,
    )
    with cluster, Sabotaged(cluster) as client:
        workers = client.run(os.getpid).values()
        validated = batch.validate(archive, client)
        assert int((tmp_path / "killed").read_text()) in workers
        inferred, tables = batch.infer(archive, client), batch.table(archive, client)
        families = batch.table(archive, client, infer=True, families=True, where="kind == 'train'")
    assert failures(validated) == failures(inferred) == failures(tables) == [CORRUPT]
    assert [result.value.status for result in validated if result.ok] == ["valid"] * 11
    assert inferred[6].value[0].stimulus.same_waveform(nwbstim.read(archive / NAMES[6])[0].stimulus)
    assert len(batch.to_frame(tables)) == 33
    assert batch.to_frame(families).n_sweeps.tolist() == [1] * 11
