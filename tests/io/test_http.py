"""A file on a server gives what it gives on disk, and each way to fail has its own message."""

import os
import shutil
import ssl
import subprocess
import threading

import h5py
import numpy as np
import pytest
from support.files import write_protocol, write_sweeps
from support.serving import Reply, serving
from support.tool import DATA, EXAMPLES, data_files, nwbstim, nwbstim_json

SWEEPS = 300


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """`iv.nwb` has components. `long.nwb` is the worst case: its samples take next to no room."""
    folder = tmp_path_factory.mktemp("served")
    nwbstim("create", EXAMPLES / "iv_family.yaml", "-o", folder / "iv.nwb")
    step = {"type": "square_pulse", "start_time": 0.1, "duration": 0.5}
    step["amplitude"] = {"first": "1 pA", "step": "1 pA"}
    keys = {"clamp": "current", "rate": 20_000, "duration": 3, "sweeps": SWEEPS}
    nwbstim(
        "create", write_protocol(folder / "long.json", [step], **keys), "-o", folder / "long.nwb"
    )
    return folder


@pytest.fixture
def server(folder):
    with serving(folder) as server:
        yield server


def refusal(server, name="iv.nwb", **options):
    done = nwbstim("show", f"{server.url}/{name}", status=2, **options)
    assert done.stdout == "" and done.stderr.startswith(f"nwbstim: {server.url}/{name}: ")
    return done.stderr


@pytest.mark.parametrize(
    "command",
    [["show"], ["infer", "--json"], ["validate"], ["table"], ["table", "--families"]],
    ids=" ".join,
)
def test_a_url_gives_what_its_file_gives(server, folder, command):
    url, path = f"{server.url}/iv.nwb", folder / "iv.nwb"
    assert nwbstim(*command, url).stdout == nwbstim(*command, path).stdout.replace(str(path), url)


@pytest.mark.parametrize(("command", "output"), [("render", "out.npy"), ("plot", "out.svg")])
def test_outputs_from_a_url(server, folder, tmp_path, command, output):
    nwbstim(command, f"{server.url}/iv.nwb?signature=secret", "-o", tmp_path / output)
    nwbstim(command, folder / "iv.nwb", "-o", tmp_path / f"local_{output}")
    assert (tmp_path / output).read_bytes() == (tmp_path / f"local_{output}").read_bytes()


@pytest.mark.parametrize("command", [["show"], ["infer", "--channel", "Monitor"]], ids=" ".join)
def test_an_abf_file_is_read_from_a_url(server, folder, command):
    path = shutil.copy(EXAMPLES / "pclamp/steps.abf", folder)
    remote = nwbstim(*command, f"{server.url}/steps.abf?signature=secret")
    assert remote.stdout == nwbstim(*command, path).stdout != ""


def test_protocols_and_waveforms_need_no_ranges(server, folder, tmp_path):
    (folder / "wave.csv").write_text("time (s),I (pA)\n0,0\n1,5\n2,5\n3,0\n")
    server.alter = lambda _, path, reply: Reply(200, {}, (folder / path[1:]).read_bytes())
    [series] = nwbstim_json("infer", f"{server.url}/wave.csv")["series"]
    [step] = series["components"]
    assert (step["start_time"], step["duration"], step["amplitude"]) == (1, 2, 5e-12)
    nwbstim("render", f"{server.url}/long.json", "--sweep", 7, "-o", tmp_path / "out.npy")
    assert np.load(tmp_path / "out.npy").max() == pytest.approx(7e-12, abs=0)


@pytest.mark.parametrize(
    "path", data_files("recordings/*.nwb") + data_files("recordings/sw*/*steps.nwb")
)
def test_real_recordings(path):
    with serving(DATA) as server:
        remote = nwbstim_json("infer", f"{server.url}/{path.relative_to(DATA)}", "--series", "*")
    assert remote == nwbstim_json("infer", path, "--series", "*")


@pytest.mark.parametrize("choice", [["--sweep", 150], ["--series", "sweep_150"]], ids=str)
def test_one_sweep_takes_a_small_part_of_the_file(server, folder, choice):
    [series] = nwbstim_json("infer", f"{server.url}/long.nwb", *choice)["series"]
    assert series["components"][0]["amplitude"] == 150e-12
    assert server.bytes_sent < (folder / "long.nwb").stat().st_size / 4
    assert len(server.paths) < 3 * SWEEPS


@pytest.mark.parametrize(
    "layout",
    [
        {"userblock_size": 512},
        {"libver": ("v110", "v110")},
        {"libver": ("v108", "v108"), "track_order": True},
    ],
    ids=str,
)
def test_other_layouts_of_hdf5(tmp_path, layout):
    levels = np.arange(1, 41) * 1e-12
    with h5py.File(tmp_path / "cell.nwb", "w", **layout) as file:
        file.attrs.update(neurodata_type="NWBFile", nwb_version="2.7.0")
        for k, level in enumerate(levels):
            series = file.create_group(f"stimulus/presentation/sweep_{k}")
            series.attrs.update({f"note_{n}": "text" for n in range(k % 12)})
            series.attrs["neurodata_type"] = "CurrentClampStimulusSeries"
            samples = np.repeat([0, level, 0], 1000)
            series.create_dataset("data", data=samples, chunks=(30,) if k % 2 else None)
            series["data"].attrs["unit"] = "amperes"
            series.create_dataset("starting_time", data=float(k)).attrs["rate"] = 1000.0
    with serving(tmp_path) as server:
        rows = nwbstim_json("table", f"{server.url}/cell.nwb", "--infer")
    assert [row["amplitude"] for row in rows] == pytest.approx(levels, rel=1e-9, abs=0)


def test_a_download_link_is_followed_once_and_again_when_it_expires(server, folder):
    """As DANDI's: no file name, and a redirect to a signed address that is valid for a while."""
    signatures = []

    def archive(number, path, reply):
        if path == "/api/assets/1/download/":
            signatures.append(f"/iv.nwb?signature={len(signatures)}")
            return Reply(302, {"Location": signatures[-1]})
        is_early = path in signatures[:2]
        return Reply(403) if is_early and number > 12 else reply

    server.alter = archive
    remote = nwbstim("infer", f"{server.url}/api/assets/1/download/").stdout
    assert remote == nwbstim("infer", folder / "iv.nwb").stdout
    assert 3 <= len(signatures) < len(server.paths) / 3


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        (Reply(403), "refuses access (HTTP 403)"),
        (Reply(404), "has no such file (HTTP 404)"),
        (Reply(400), "does not give the file (HTTP 400)"),
        (Reply(200, {}, bytes(100_000)), "does not support range requests"),
        (Reply(200, {"Content-Type": "text/html"}, b"<!DOCTYPE html>"), "is a web page"),
        (Reply(206, {"Content-Range": "bytes 0-3/*"}, b"\x89HDF"), "how large"),
        (Reply(206, {"Content-Range": "bytes 4-7/99999"}, b"\x89HDF"), "when asked for bytes 0-"),
        (Reply(416, {"Content-Range": "bytes */0"}), "is empty"),
        (Reply(200, {}, b"\x1f\x8b"), "gzip"),
    ],
)
def test_a_lasting_failure_is_named_and_not_tried_again(server, reply, cause):
    server.alter = lambda *_: reply
    assert cause in refusal(server)
    assert len(server.paths) == 1


def test_redirects_are_bounded_and_stay_on_http(server, folder):
    server.alter = lambda *_: Reply(302, {"Location": "/iv.nwb"})
    assert "loop" in refusal(server)
    server.alter = lambda *_: Reply(302, {"Location": (folder / "iv.nwb").as_uri()})
    assert "not followed" in refusal(server)


def test_a_truncated_file(server, folder):
    (folder / "cut.nwb").write_bytes((folder / "iv.nwb").read_bytes()[:100_000])
    assert "is truncated" in refusal(server, "cut.nwb")


def test_temporary_failures_are_tried_again(server, folder):
    def flaky(number, path, reply):
        cut = Reply(206, {**reply.headers, "Content-Length": str(len(reply.body))}, reply.body[:9])
        return {1: Reply(503), 5: cut, 20: Reply(429, {"Retry-After": "0"})}.get(number, reply)

    server.alter = flaky
    assert (
        nwbstim("show", f"{server.url}/iv.nwb").stdout == nwbstim("show", folder / "iv.nwb").stdout
    )
    server.reset()
    server.alter = lambda *_: Reply(503)
    assert "(HTTP 503); tried 4 times" in refusal(server)
    assert len(server.paths) == 4


def test_a_silent_server_is_given_up_on_and_asked_again(server):
    released = threading.Event()
    waits = []

    def silent_at_first(number, path, reply):
        if number == 1:
            waits.append(released.wait(60))
        return reply

    server.alter = silent_at_first
    nwbstim("show", f"{server.url}/iv.nwb", env={**os.environ, "NWBSTIM_HTTP_TIMEOUT": "1"})
    assert waits == []  # the first request still has no answer
    released.set()


@pytest.mark.parametrize("header", ["ETag", "Last-Modified", "Content-Range"])
def test_a_file_that_changes(server, header):
    def changing(number, path, reply):
        if header != "ETag":
            del reply.headers["ETag"]
        reply.headers[header] = reply.headers.get(header, "") + ("0" if number > 3 else "1")
        return reply

    server.alter = changing
    assert "has changed on the server" in refusal(server)


@pytest.mark.parametrize(
    "command", [["validate"], ["table", "--families"], ["infer"]], ids=" ".join
)
def test_a_failure_at_any_point_is_no_damage_and_no_partial_result(server, command):
    url = f"{server.url}/iv.nwb"
    nwbstim(*command, url)
    count = len(server.paths)
    for last in sorted({*np.linspace(1, count - 1, 12).astype(int)}):
        server.reset()
        server.alter = lambda number, _, reply, last=last: reply if number <= last else Reply(404)
        done = nwbstim(*command, url, status=None)
        assert done.returncode in (1, 2) and "HTTP 404" in done.stderr, (last, done.stderr)
        assert "damaged" not in done.stderr and "steps" not in done.stdout.partition("in steps")[0]


def test_certificates_are_verified(folder, tmp_path):
    def serving_as(name):
        key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
        command = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes"
        names = ["-subj", "/CN=test", "-addext", f"subjectAltName={name}"]
        files = ["-keyout", key, "-out", certificate]
        subprocess.run([*command.split(), *names, *files], check=True, capture_output=True)
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        context.load_cert_chain(certificate, key)
        return serving(folder, tls=context)

    def trusting():
        return {
            **os.environ,
            "CURL_CA_BUNDLE": "",
            "SSL_CERT_FILE": str(tmp_path / "certificate.pem"),
        }

    with serving_as("IP:127.0.0.1") as secure, serving(folder) as plain:
        assert "certificate" in refusal(secure)
        assert "15 sweeps" in nwbstim("show", f"{secure.url}/iv.nwb", env=trusting()).stdout
        secure.alter = lambda *_: Reply(302, {"Location": f"{plain.url}/iv.nwb"})
        assert "not HTTPS" in refusal(secure, env=trusting())
        assert plain.paths == []
    with serving_as("DNS:elsewhere.invalid") as misnamed:
        assert "certificate" in refusal(misnamed, env=trusting())


def test_no_link_inside_a_file_is_followed(tmp_path):
    sweeps = {name: {"data": np.repeat([0.0, 1e-12], 50)} for name in "abcd"}
    path = write_sweeps(tmp_path / "cell.nwb", sweeps)
    shutil.copy(path, tmp_path / "other.nwb")
    with serving(tmp_path) as server:
        other, data = f"{server.url}/other.nwb", "/stimulus/presentation/d/data"
        with h5py.File(path, "r+") as file:
            series = file["stimulus/presentation"]
            series["e"] = h5py.ExternalLink(other, "/stimulus/presentation/d")
            del series["a/data"], series["b/data"], series["c/data"]
            series["a/data"] = h5py.ExternalLink(other, data)
            series["b"].create_dataset("data", (100,), "f8", external=[(other, 0, 800)])
            layout = h5py.VirtualLayout((100,), "f8", maxshape=(None,))
            source = h5py.VirtualSource(other, data, (100,), maxshape=(None,))
            layout[: h5py.h5s.UNLIMITED] = source[: h5py.h5s.UNLIMITED]
            series["c"].create_virtual_dataset("data", layout)
        for name in (f"{server.url}/cell.nwb", path):
            done = nwbstim("table", name, "--infer", status=1)
            assert done.stdout.count("\n") == 2 and done.stderr.count("follow") == 4
        assert set(server.paths) == {"/cell.nwb"}


def test_a_url_is_not_edited_or_written(server, folder, tmp_path):
    url = f"{server.url}/iv.nwb"
    assert "download it" in nwbstim("strip", url, "-o", tmp_path / "out.nwb", status=2).stderr
    assert "only be read" in nwbstim("strip", folder / "iv.nwb", "-o", url, status=2).stderr
    assert server.paths == []
