"""Protocols as people type and save them."""

import pytest
from support.tool import DATA, data_files, nwbstim, nwbstim_json

REFUSED = {
    "ambiguous_comma": (16, "1.500 or 1500"),
    "forgotten_unit": (12, "-20 pA"),
    "misspelt_key": (11, 'did you mean "duration"'),
    "repeated_key": (12, "given twice"),
    "same_name": (14, 'named "step"'),
    "short_list": (17, "3 values for 13 sweeps"),
    "wrong_dimension": (12, "-20 mV, but current clamp needs amperes"),
}


def created(protocol, path):
    nwbstim("create", protocol, "-o", path)
    return nwbstim_json("show", path)


@pytest.mark.parametrize("typed", data_files("protocols/as-typed/*"))
def test_every_spelling_gives_the_same_file(typed, tmp_path):
    assert created(typed, tmp_path / "a.nwb") == created(
        DATA / "protocols/steps.yaml", tmp_path / "b.nwb"
    )


@pytest.mark.parametrize("refused", data_files("protocols/refused/*"))
def test_a_refusal_names_the_line_and_the_cause(refused, tmp_path):
    line, cause = REFUSED[refused.stem]
    recording = DATA / "recordings/ipfx_2.0b_cc_steps.nwb"
    for command in (["create", refused], ["annotate", recording, "--force", "--protocol", refused]):
        message = nwbstim(*command, "-o", tmp_path / "out.nwb", status=2).stderr
        assert f"{refused.name}:{line}:" in message and cause in message
    assert list(tmp_path.iterdir()) == []
