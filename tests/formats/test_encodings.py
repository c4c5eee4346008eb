"""Text in each encoding reads as Python's codecs wrote it."""

import json

import pytest
from support.tool import nwbstim, nwbstim_json

PRINTABLE_1252 = bytes(range(0x80, 0x100)).decode("cp1252", errors="ignore")


def protocol(description):
    step = {"type": "square_pulse", "duration": 1, "amplitude": 1e-9, "description": description}
    return json.dumps(
        {"clamp": "current", "rate": 10, "duration": 1, "components": [step]}, ensure_ascii=False
    )


@pytest.mark.parametrize("encoding", ["cp1252", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_every_character_arrives(encoding, tmp_path):
    mark, description = ("", PRINTABLE_1252) if encoding == "cp1252" else ("\ufeff", "µ 細 🧠")
    (tmp_path / "p.json").write_text(mark + protocol(description), encoding)
    nwbstim("create", tmp_path / "p.json", "-o", tmp_path / "a.nwb")
    (series,) = nwbstim_json("show", tmp_path / "a.nwb")["series"]
    assert series["components"][0]["description"] == description


@pytest.mark.parametrize(
    "content",
    [
        b"a\n\x81",
        "\ufeffa\n\ud83eb".encode("utf-16-le", "surrogatepass"),
        "\ufeffa\n\udde0".encode("utf-16-be", "surrogatepass"),
        "\ufeffa\nb".encode("utf-16-le")[:-1],
        "\ufeffa\n".encode("utf-32-be") + b"\x00\x11\x00\x00",
    ],
)
def test_what_is_no_character_is_refused(content, tmp_path):
    (tmp_path / "p.yaml").write_bytes(content)
    done = nwbstim("create", tmp_path / "p.yaml", "-o", tmp_path / "a.nwb", status=2)
    assert "p.yaml:2: this is neither UTF-8 nor" in done.stderr
