"""Builds the manual and the reference of C++ and Python into a searchable site.

Usage: build_site.py BUILD, where BUILD/python holds the built module. The site is BUILD/site.
It fails if a public C++ function or class has no comment, or if a link leads nowhere.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from cpp_reference import header_pages, run_doxygen, undocumented

ROOT = Path(__file__).resolve().parents[1]
SETTINGS = ROOT / "docs/site"
LINK = re.compile(r"(?<=\]\()(?!https?:)[^)#\s]+(?=[)#])")
LANGUAGES = {".cpp": "cpp", ".hpp": "cpp", ".py": "python", ".yaml": "yaml"}


def write(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")


def listing(target: Path) -> str:
    """A page that shows a file of the repository, or each file in a folder."""
    page = f"---\norphan: true\nnosearch: true\n---\n\n# {target.relative_to(ROOT).as_posix()}\n"
    for file in sorted(target.rglob("*")) if target.is_dir() else [target]:
        if file.is_dir():
            continue
        page += f"\n## {file.relative_to(target).as_posix()}\n" if target.is_dir() else ""
        content = file.read_bytes()
        language = LANGUAGES.get(file.suffix, "text")
        shown = f"`````{language}\n{content.decode(errors='replace')}\n`````"
        page += "\nThis file is not text.\n" if b"\0" in content else f"\n{shown}\n"
    return page


def copy_page(page: Path, source: Path) -> None:
    """Copies a page of the manual. A link to another file leads to a page that shows that file."""

    def link_in_site(link: re.Match[str]) -> str:
        target = (page.parent / link[0]).resolve()
        if not target.exists():
            sys.exit(f"{page}: the link to {link[0]} leads nowhere")
        staged = place_in_site(target)
        if target.suffix in (".png", ".svg"):
            (source / staged).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(target, source / staged)
        elif target.suffix != ".md":
            staged = Path(f"files/{staged.as_posix()}.md")
            write(source / staged, listing(target))
        return Path(os.path.relpath(staged, place_in_site(page).parent)).as_posix()

    text = LINK.sub(link_in_site, page.read_text(encoding="utf-8"))
    if page == ROOT / "README.md":
        text += "\n" + (SETTINGS / "navigation.md").read_text()
    write(source / place_in_site(page), text)


def place_in_site(file: Path) -> Path:
    return Path("index.md") if file == ROOT / "README.md" else file.relative_to(ROOT)


def main(build: Path) -> None:
    source, xml, site = build / "site-source", build / "site-xml", build / "site"
    for folder in (source, xml, site):
        shutil.rmtree(folder, ignore_errors=True)
    run_doxygen(SETTINGS / "Doxyfile", ROOT, xml)
    if missing := undocumented(xml):
        sys.exit("\n".join(f"{place} is public, and has no comment" for place in missing))
    for page in [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *ROOT.glob("docs/*.md")]:
        copy_page(page, source)
    shutil.copytree(SETTINGS / "reference", source / "reference")
    for header, text in header_pages(xml):
        write(source / "reference/cpp" / header.with_suffix(".rst"), text)
    options = ["--quiet", "--fail-on-warning", "--conf-dir", str(SETTINGS)]
    options += ["--doctree-dir", str(source / ".doctrees"), "-D", f"breathe_projects.nwbstim={xml}"]
    done = subprocess.run(
        [sys.executable, "-B", "-m", "sphinx", *options, source, site],
        env=os.environ | {"PYTHONPATH": str(build / "python")},
    )
    if done.returncode != 0:
        sys.exit(done.returncode)
    print(f"The site is at {site / 'index.html'}")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
