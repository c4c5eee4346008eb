"""Damaged ABF files and wrong options get an error that names the cause, and nothing is written."""

import struct

import pytest
from support.abf import (
    EPOCHS,
    INPUTS,
    PATTERNS,
    PROTOCOL,
    SAMPLES,
    SWEEPS,
    TEXTS,
    Output,
    Recording,
    write_short_abf1,
)
from support.tool import EXAMPLES, nwbstim

EXAMPLE = EXAMPLES / "pclamp/steps.abf"
SOUND = EXAMPLE.read_bytes()


def in_map(section, field):
    return 76 + 16 * section + {"block": 0, "size": 4, "count": 8}[field]


def in_section(section, offset):
    return 512 * struct.unpack_from("<I", SOUND, in_map(section, "block"))[0] + offset


def changed(*changes):
    content = bytearray(SOUND)
    for offset, form, value in changes:
        struct.pack_into("<" + form, content, offset, value)
    return content


def refusal(folder, *arguments):
    message = nwbstim("import", "abf", *arguments, "-o", folder / "out.nwb", status=2).stderr
    assert not list(folder.glob("*out.nwb*"))
    return message


DAMAGE = {
    "is empty": b"",
    "is not an ABF file": b"time,current\n0,1\n",
    "is an Axon text file": b"ATF\t1.0\n",
    "the header would end at byte 512": SOUND[:100],
    "the names of the channels would end": SOUND[:2000],
    f"the samples would end at byte {len(SOUND)}": SOUND[:-1],
    "the samples would end at byte 9223372036854": changed((in_map(SAMPLES, "count"), "q", 2**62)),
    "the samples as -5 entries": changed((in_map(SAMPLES, "count"), "q", -5)),
    "holds no samples": changed((in_map(SAMPLES, "count"), "q", 0)),
    "cannot be divided among 2 channels": changed((in_map(SAMPLES, "count"), "q", 15_999)),
    "claims 4000000000 sweeps, but it holds 5": changed((12, "I", 4_000_000_000)),
    "the list of sweeps would end": changed((in_map(SWEEPS, "count"), "q", 10**9)),
    "beyond the limit of 16": changed((in_map(INPUTS, "count"), "q", 17)),
    "needs at least 82": changed((in_map(INPUTS, "size"), "I", 8)),
    "no input channel": changed((in_map(INPUTS, "count"), "q", 0)),
    "are not where its header says": changed((in_map(TEXTS, "block"), "I", 1)),
    "sampling interval is 0": changed((in_section(PROTOCOL, 2), "f", 0)),
    "sampling interval is nan": changed((in_section(PROTOCOL, 2), "f", float("nan"))),
    "mode of acquisition is 9": changed((in_section(PROTOCOL, 0), "h", 9)),
    'the gains of input "Vm"': changed((in_section(INPUTS, 40), "f", 0)),
    "belongs to output 7": changed((in_section(EPOCHS, 2), "h", 7)),
    "must be int16 or float32": changed((30, "h", 1)),
    "changes its sampling rate": changed(
        (in_section(PROTOCOL, 6), "b", 1),
        (in_section(PROTOCOL, 10), "i", 10),
        (in_section(PATTERNS, 10), "b", 1),
    ),
}


@pytest.mark.parametrize("cause", DAMAGE)
def test_damage(cause, tmp_path):
    (tmp_path / "bad.abf").write_bytes(DAMAGE[cause])
    message = refusal(tmp_path, EXAMPLE, tmp_path / "bad.abf")
    assert "bad.abf: " in message
    assert cause in message


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({120: ("h", 300)}, "claims 300 input channels"),
        ({410: ("h", -1)}, "samples input -1"),
        ({126: ("f", 500)}, "a split clock"),
        ({10: ("i", 2**31 - 1)}, "the samples would end"),
        ({48: ("i", 10**6)}, "the tags would end"),
        ({138: ("i", 0)}, "its sweeps have 0 samples"),
    ],
)
def test_damage_in_version_1(fields, cause, tmp_path):
    path = write_short_abf1(tmp_path / "bad.abf", Recording([Output()], fields=fields))
    assert cause in refusal(tmp_path, path)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--pair", "Cmd 0"], "must have the form OUTPUT=INPUT"),
        (["--pair", "Cmd 0=Im"], 'there is no input "Im"; the file has "Vm", "Monitor"'),
        (["--pair", "0=0", "--pair", "1=Vm"], "paired already"),
        (["--channel-unit", "Im=pA"], 'there is no channel "Im"'),
        (["--channel-unit", "Vm=5"], "must be a unit"),
        (["--metadata", EXAMPLES / "iv_family.yaml"], "section of metadata"),
        ([EXAMPLE], "is given twice"),
        ([EXAMPLES / "absent.abf"], "cannot be read"),
    ],
)
def test_wrong_options(options, cause, tmp_path):
    assert cause in refusal(tmp_path, EXAMPLE, *options)


def test_no_recording_is_overwritten(tmp_path):
    other = tmp_path / "other.abf"
    other.write_bytes(SOUND)
    for source, cause in ((EXAMPLE, "name of an ABF file"), (other, "the input itself")):
        assert cause in nwbstim("import", "abf", source, "-o", other, "--force", status=2).stderr
    assert other.read_bytes() == SOUND
