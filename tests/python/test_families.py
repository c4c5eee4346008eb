"""Families, roles, labels and responses from Python."""

import h5py
import numpy as np
import nwbstim
import pytest
from support.tool import DATA, EXAMPLES, needs_data


@pytest.fixture
def paired():
    nwbstim.create(EXAMPLES / "paired_with_led.yaml", "paired.nwb")
    return "paired.nwb"


def test_a_family_is_a_frame_with_a_row_for_each_sweep(paired):
    families = nwbstim.read(paired).families()
    assert [(len(family), family[0].electrode) for family in families] == [
        (8, ""),
        (8, "pipette 2"),
        (8, "pipette 1"),
    ]
    frame = families[1].to_frame()
    assert (
        list(frame["main.level"]) == list(frame["step.level"]) == [-0.09, -0.07, -0.05, -0.03] * 2
    )
    assert frame.loc["sweep_001_post", ["sweep_number", "main.amplitude"]].tolist() == [1, -0.02]


def test_a_component_is_found_by_its_role_and_can_be_labelled(paired):
    post = nwbstim.read(paired, electrode="* 2", protocol_name="paired*", sweep=4)[0]
    assert (post.by_role("main").name, post.stimulus.holding) == ("step", -0.07)
    with pytest.raises(nwbstim.CheckError, match='no components have the role "tail"'):
        post.by_role("tail")
    nwbstim.label(paired, "test pulse", role="main", electrode="* 2", in_place=True)
    with pytest.raises(nwbstim.CheckError, match=r'2 components .* "test pulse" .*"step"'):
        nwbstim.read(paired, electrode="* 2")[0].by_role("main")


def test_a_protocol_with_channels_survives_python():
    protocol = nwbstim.read_protocol(EXAMPLES / "paired_with_led.yaml")
    assert [sweep.simultaneous for sweep in protocol.sweeps[:4]] == [False, True, True, False]
    assert nwbstim.parse_protocol(protocol.to_yaml()) == protocol


@needs_data
def test_responses_are_paired_where_sweep_numbers_repeat():
    path = DATA / "recordings/mies_2.2.4_vc.nwb"
    sweeps = nwbstim.read(path)
    assert len(sweeps) == 4
    with h5py.File(path) as file:
        for sweep in sweeps:
            stored = file["acquisition"][sweep.name.replace("DA0", "AD0")]["data"]
            expected = stored[:] * stored.attrs["conversion"]
            np.testing.assert_allclose(sweep.response().values, expected, rtol=1e-6)


def test_a_missing_response_gives_its_reason(paired):
    with pytest.warns(nwbstim.StimulusWarning, match="the file holds no responses"):
        assert nwbstim.read(paired, electrode="* 1")[0].response() is None


@needs_data
def test_a_response_on_another_electrode_is_not_taken_silently():
    (sweep,) = nwbstim.read(DATA / "recordings/ipfx_2.0b_cc_ramp.nwb")
    reason = "its sweep number, 0; index_0 has that number, but another electrode"
    with pytest.warns(nwbstim.StimulusWarning, match=reason):
        assert sweep.response() is None
