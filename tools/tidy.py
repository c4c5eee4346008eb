"""Runs clang-tidy on every C++ source of the repository, a folder at a time.

The standard headers take most of clang-tidy's time, so each folder is read as one unit.
"""

import json
import os
import shlex
import subprocess
import sys
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
# Highway includes the kernels once for each instruction set. One is enough to check.
EXTRA_FLAGS = ["-std=c++20", "-DHWY_COMPILE_ONLY_SCALAR", f"-I{ROOT / 'src'}"]


def compiler_flags(build: Path) -> list[str]:
    """The include folders and definitions of all targets. Those of others are not checked."""
    flags: dict[tuple[str, ...], None] = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        words = shlex.split(entry["command"])
        for word, following in zip(words, [*words[1:], ""], strict=True):
            if word == "-isystem":
                flags[word, following] = None
            elif word.startswith("-I"):
                ours = word.startswith(f"-I{ROOT}") and "site-packages" not in word
                flags[(word,) if ours else ("-isystem", word[2:])] = None
            elif word.startswith("-DNWBSTIM"):
                flags[word,] = None
    return [word for flag in flags for word in flag] + EXTRA_FLAGS


def units(build: Path) -> list[Path]:
    """One file for each folder, that includes its sources. A program of one file stands alone."""
    listed = subprocess.check_output(["git", "ls-files", "*.cpp"], cwd=ROOT, text=True)
    groups: dict[str, list[Path]] = defaultdict(list)
    for name in listed.split():
        source = ROOT / name
        alone = any(entry in source.read_text() for entry in ("int main(", "LLVMFuzzerTest"))
        if name != "tests/catch2_main.cpp":  # it is Catch2's code alone
            groups[name if alone else os.path.dirname(name)].append(source)
    folder = build / "tidy"
    folder.mkdir(exist_ok=True)
    files = []
    for name, sources in sorted(groups.items(), key=lambda group: -len(group[1])):
        files.append(folder / f"{name.replace('/', '_')}.cxx")
        files[-1].write_text("".join(f'#include "{source}"\n' for source in sources))
    return files


def main() -> int:
    build = Path(sys.argv[1]).resolve()
    flags = compiler_flags(build)
    chosen = [unit for unit in units(build) if all(part in unit.name for part in sys.argv[2:])]

    def check(unit: Path) -> bool:
        command = ["clang-tidy-19", "--quiet", f"--config-file={ROOT / '.clang-tidy'}", str(unit)]
        done = subprocess.run([*command, "--", *flags], capture_output=True, text=True)
        if done.returncode != 0:
            print(done.stdout or done.stderr, flush=True)
        return done.returncode == 0

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return 0 if all(list(pool.map(check, chosen))) else 1


if __name__ == "__main__":
    sys.exit(main())
