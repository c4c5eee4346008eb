"""The peak memory of writing a movie, and one that is ten times as long."""

import tempfile
from pathlib import Path

from measure import ROOT, TOOL, peak_megabytes, print_table


def main() -> None:
    rows: list[list[str | float]] = []
    with tempfile.TemporaryDirectory() as folder:
        for name in ("movie.gif", "movie.npy"):
            command = [TOOL, "render", ROOT / "examples/screen_types.yaml", "--force", "-o"]
            peaks = [
                peak_megabytes([*map(str, command), Path(folder) / name, "--rate", rate])
                for rate in ("10", "100")
            ]
            rows.append([name, *peaks])
    print_table(["output", "50 frames, peak MB", "500 frames, peak MB"], rows)
