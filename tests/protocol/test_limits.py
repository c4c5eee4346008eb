"""Past a limit, the refusal is clear and needs little memory."""

import resource

import h5py
import pytest
from support.tool import EXAMPLES, nwbstim

HEAD = "unit: none\nrate: 1000\nduration: 1\n"
PULSE = "{type: square_pulse, duration: 1, amplitude: 1}"
COMPONENTS = "stimulus/presentation/sweep_001/stimulus_components"


def one_gigabyte():
    resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))


def nested(levels, outer="type: sum"):
    return f"{{{outer}, components: [" * levels + PULSE + "]}" * levels


PROTOCOLS = {
    "nesting": HEAD + f"components: [{nested(33)}]",
    "brackets": HEAD + "components: " + "[" * 100_000,
    "many brackets": HEAD + "components: " + "[" * 3_000_000,
    "aliases": HEAD
    + "a0: &a0 [x, x]\n"
    + "".join(f"a{k + 1}: &a{k + 1} [*a{k}, *a{k}, *a{k}]\n" for k in range(40)),
    "pulses": HEAD + "components: [{type: pulse_train, n_pulses: 1e12,"
    " frequency: 1, pulse_duration: 0.1, amplitude: 1}]",
    "repeats": HEAD + f"components: [{nested(4, 'type: repeat, count: 1000, interval: 1e-9')}]",
    "samples": "unit: none\nrate: 1 GHz\nduration: 1000 h\ncomponents: []",
    "sweeps": HEAD + "sweeps: 1e9\ncomponents: []",
    "components": HEAD + f"sweeps: 100000\ncomponents: [&a {PULSE}{', *a' * 1000}]",
}


@pytest.mark.parametrize("kind", PROTOCOLS)
def test_a_protocol_beyond_a_limit(kind, tmp_path):
    (tmp_path / "p.yaml").write_text(PROTOCOLS[kind])
    done = nwbstim(
        "create", tmp_path / "p.yaml", "-o", tmp_path / "out.nwb", status=2, preexec_fn=one_gigabyte
    )
    assert "limit" in done.stderr.replace(str(tmp_path), "") and done.stderr.count("\n") == 1


def test_nesting_up_to_the_limit_works(tmp_path):
    (tmp_path / "p.yaml").write_text(HEAD + f"components: [{nested(31, 'type: absolute')}]")
    nwbstim("create", tmp_path / "p.yaml", "-o", tmp_path / "out.nwb")
    assert "exact" in nwbstim("validate", tmp_path / "out.nwb").stdout


def link_cycle(file):
    episodes = file[COMPONENTS + "/episodes"]
    episodes["again"] = episodes
    episodes["once more"] = h5py.SoftLink(episodes.name)


def huge_array(file):
    group = file[COMPONENTS].create_group("samples")
    group.attrs.update(neurodata_type="SampledStimulusComponent", start_time=0.0, sample_rate=1.0)
    group.create_dataset("values", (10**12,), "f8", chunks=(1024,))


def huge_spec(file):
    file["specifications/ndx-huge/1.0/namespace"] = " " * 20_000_000


@pytest.mark.parametrize("damage", [link_cycle, huge_array, huge_spec])
def test_a_file_beyond_a_limit(damage, tmp_path):
    nwbstim("create", EXAMPLES / "theta_burst.yaml", "-o", tmp_path / "out.nwb")
    with h5py.File(tmp_path / "out.nwb", "r+") as file:
        damage(file)
    for command in ("show", "table", "validate"):
        done = nwbstim(command, tmp_path / "out.nwb", status=None, preexec_fn=one_gigabyte)
        assert done.returncode in (1, 2) and "limit" in (done.stdout + done.stderr).replace(
            str(tmp_path), ""
        )
