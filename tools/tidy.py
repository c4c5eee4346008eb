"""Runs clang-tidy on every C++ source of the repository: `tidy.py BUILD [UNIT...]`.

The standard headers take most of clang-tidy's time, so the sources are read as a few large units.
"""

import json
import os
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
UNITS = {
    "library": r"src/(?!support|model|render|compare|infer)",
    "core": r"src/(?!render/simd)",
    "tests": r"tests/(?!fuzz|packaging)",
    "bindings": r"python/|src/",
    "tool": r"tools/nwbstim/",
    "programs": r"",
}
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


def unit_of(source: str) -> str:
    return next(unit for unit, pattern in UNITS.items() if re.match(pattern, source))


def write_units(build: Path) -> list[Path]:
    """A file for each unit, that includes its sources. Entry points get names of their own."""
    listed = subprocess.check_output(["git", "ls-files", "*.cpp"], cwd=ROOT, text=True).split()
    listed.remove("tests/catch2_main.cpp")  # it is Catch2's code alone
    listed = [source for source in listed if not source.startswith("src/io/windows/")]
    texts = dict.fromkeys(UNITS, "")
    for number, source in enumerate(listed):
        for name in ("main", "LLVMFuzzerTestOneInput"):
            texts[unit_of(source)] += (
                f"#undef {name}\n#define {name}(...) entry_{number}(__VA_ARGS__)\n"
            )
        texts[unit_of(source)] += f'#include "{ROOT / source}"\n'
    (build / "tidy").mkdir(exist_ok=True)
    files = [build / "tidy" / f"{unit}.cxx" for unit in UNITS]
    for file in files:
        file.write_text(texts[file.stem])
    return files


def main() -> int:
    build = Path(sys.argv[1]).resolve()
    flags = compiler_flags(build)
    chosen = [unit for unit in write_units(build) if unit.stem in (sys.argv[2:] or UNITS)]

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
