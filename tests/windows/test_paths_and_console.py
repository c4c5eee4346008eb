"""Paths as they are typed on Windows, and what reaches a console or a pipe."""

import os
import pty
import re
import shutil
import ssl
import subprocess
import zipfile
from pathlib import Path

import pytest
from support.serving import serving
from support.tool import BUILD, EXAMPLES, TOOL, nwbstim, nwbstim_json

PROTOCOL = EXAMPLES / "biphasic_train.yaml"
FOLDER = "Größe 5 µm 細胞 🧠"


def with_drive(path):
    """Wine shows the root folder as drive Z."""
    return "Z:" + str(path).replace("/", "\\")


@pytest.fixture(scope="module")
def cell(tmp_path_factory):
    path = tmp_path_factory.mktemp("created") / "cell.nwb"
    nwbstim("create", PROTOCOL, "-o", path)
    return path


def validated(*arguments, **options):
    return [file["file"] for file in nwbstim_json("validate", *arguments, **options)["files"]]


@pytest.mark.parametrize(
    "typed",
    [
        with_drive,
        lambda path: "\\\\?\\" + with_drive(path),
        lambda path: f".\\{FOLDER}\\{path.name}",
    ],
    ids=["drive", "verbatim", "relative"],
)
def test_every_kind_of_file_may_have_any_name(typed, tmp_path):
    folder = tmp_path / FOLDER
    folder.mkdir()
    shutil.copy(PROTOCOL, folder / "µ p.yaml")
    shutil.copy(next((EXAMPLES / "pclamp").glob("*.abf")), folder / "µ.abf")
    protocol, abf, nwb, npy, imported = (
        typed(folder / name) for name in ("µ p.yaml", "µ.abf", "µ é.nwb", "µ.npy", "β.nwb")
    )
    for arguments in (
        ["create", protocol, "-o", nwb],
        ["render", nwb, "-o", npy],
        ["infer", npy, "--rate", "1 kHz", "--unit", "A"],
        ["strip", nwb, "--in-place"],
        ["annotate", nwb, "--protocol", protocol, "--in-place"],
        ["import", "abf", abf, "-o", imported],
    ):
        nwbstim(*arguments, cwd=tmp_path)
    assert validated(typed(folder / "*.nwb"), cwd=tmp_path) == [nwb, imported]
    assert sorted(os.listdir(folder)) == ["µ p.yaml", "µ é.nwb", "µ.abf", "µ.npy", "β.nwb"]


def test_wildcards_are_expanded_in_paths_and_nowhere_else(cell, tmp_path):
    (tmp_path / "day 1").mkdir()
    for name in ("c10.nwb", "c2.NWB", "c[3].nwb", "c4.nwb_old", ".c5.nwb", "day 1/É.nwb"):
        shutil.copy(cell, tmp_path / name)
    assert validated("*.nwb", cwd=tmp_path) == ["c2.NWB", "c10.nwb", "c[3].nwb"]
    assert validated("c?.nwb", "c[3]*", "d*\\é*", "-j3", cwd=tmp_path) == [
        "c2.NWB",
        "c[3].nwb",
        "day 1\\É.nwb",
    ]
    assert nwbstim_json("show", "c1*", "--series", "*", cwd=tmp_path)["series"]
    assert "matches 3 files" in nwbstim("show", "*.nwb", status=2, cwd=tmp_path).stderr
    assert "x*.nwb: cannot be read" in nwbstim("validate", "x*.nwb", status=2, cwd=tmp_path).stderr


def test_a_worker_gets_the_arguments_as_they_were_typed(cell, tmp_path):
    (tmp_path / "a b").mkdir()
    shutil.copy(cell, tmp_path / "a b")
    where = 'type == "biphasic_pulse" || name == "µ \\\\"'
    rows = nwbstim("table", "a b\\", "--where", where, cwd=tmp_path).stdout.splitlines()
    assert len(rows) == 2 and rows[1].startswith("a b\\cell.nwb,")


def test_a_console_shows_trees_and_units(cell):
    piped = nwbstim("show", cell).stdout
    assert "µ" in piped and "─" in piped
    screen, terminal = pty.openpty()
    process = subprocess.Popen(
        [TOOL, "show", cell], stdin=terminal, stdout=terminal, stderr=terminal
    )
    os.close(terminal)
    shown = b""
    with pytest.raises(OSError):  # once the program has closed the terminal
        while True:
            shown += os.read(screen, 4096)
    os.close(screen)
    assert process.wait() == 0
    # Wine's console draws with control codes, and breaks long lines.
    assert re.sub(r"\x1b\[[\d;?]*[a-zA-Z]|\s", "", shown.decode()) == re.sub(r"\s", "", piped)


def test_a_pipe_gets_no_carriage_returns(cell):
    for arguments in (["table", cell], ["--help"], ["show", "absent.nwb"]):
        done = subprocess.run([TOOL, *arguments], capture_output=True)
        assert b"\n" in done.stdout + done.stderr and b"\r" not in done.stdout + done.stderr


def test_a_url_is_read(cell):
    with serving(cell.parent) as server:
        url = f"{server.url}/cell.nwb?version=1"
        assert nwbstim_json("show", url)["series"] == nwbstim_json("show", cell)["series"]
        assert validated(url) == [url]


def test_the_archive_has_all_that_the_program_needs(tmp_path):
    (archive,) = BUILD.glob("*.zip")
    with zipfile.ZipFile(archive) as opened:
        names = {Path(name).name for name in opened.namelist()}
        opened.extractall(tmp_path)
    assert {"LICENSE", "NOTICE.txt", "hdf5.txt", "curl.txt", "mingw-w64.txt"} <= names
    (program,) = tmp_path.glob("*/nwbstim.exe")
    headers = subprocess.check_output(["x86_64-w64-mingw32-objdump", "-p", program], text=True)
    of_windows = {
        "advapi32",
        "bcrypt",
        "crypt32",
        "kernel32",
        "msvcrt",
        "shell32",
        "user32",
        "ws2_32",
    }
    assert {"kernel32"} <= set(re.findall(r"dll name: (.*)\.dll", headers.lower())) <= of_windows
    subprocess.run(["wine", program, "create", PROTOCOL, "-o", "a.nwb"], cwd=tmp_path, check=True)


def test_https_needs_a_trusted_certificate(cell, tmp_path):
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    command = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -addext"
    files = ["-keyout", key, "-out", certificate]
    subprocess.run([*command.split(), "subjectAltName=DNS:localhost", *files], check=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, key)
    with serving(cell.parent, tls=context) as server:
        url = f"https://localhost:{server.server_port}/cell.nwb"
        assert "certificate" in nwbstim("show", url, status=2).stderr
        trusting = {**os.environ, "CURL_CA_BUNDLE": str(certificate)}
        assert "exact" in nwbstim("show", url, env=trusting).stdout
