"""Checks Markdown pages: manual.py PAGE...

Links must lead to a file and a heading that exist. Each block of C++ must follow `<!-- from PATH -->`, and any block
that does must stand in that file line for line, indentation aside. PATH starts at the top of the project.
A block that begins with `<!-- measured: NAME -->` must end, hold a table, and stand on no other page.
"""
import collections.abc
import pathlib
import re
import sys
import urllib.parse

from project import ROOT

BLOCK = re.compile(r"^(?:[ \t]*<!-- from (\S+) -->\s*\n)?[ \t]*```(\S*)[^\n]*\n(.*?)^[ \t]*```", re.M | re.S)
LINK = re.compile(r'\]\(([^)\s]+)(?: "[^"]*")?\)|\b(?:src|href)="([^"]+)"|^\[[^\]]+\]: (\S+)', re.M)
Faults = collections.abc.Iterator[tuple[int, str]]


def blanked(pattern: re.Pattern[str], text: str) -> str:
    return pattern.sub(lambda match: re.sub(r"[^\n]", " ", match[0]), text)


def anchors(page: pathlib.Path) -> set[str]:
    """As GitHub makes them from the headings."""
    found: set[str] = set()
    for heading in re.findall(r"^#+ +(.*?) *$", blanked(BLOCK, page.read_text(encoding="utf-8")), re.M):
        name = re.sub(r"[^\w\- ]", "", re.sub(r"\]\([^)]*\)", "", heading).lower()).replace(" ", "-")
        found.add(next(new for new in (name, *(f"{name}-{n}" for n in range(1, len(found) + 1))) if new not in found))
    return found


def stripped(text: str) -> str:
    return "\n" + "".join(line.strip() + "\n" for line in text.splitlines())


def excerpt_faults(text: str) -> Faults:
    for block in BLOCK.finditer(text):
        source, language, code = block.groups()
        if source is None:
            if language.lower() in ("cpp", "c++", "cxx"):
                yield block.start(), "C++ needs a line `<!-- from PATH -->` before it"
        elif not (ROOT / source).is_file():
            yield block.start(), f"there is no file {source}"
        elif stripped(code) not in stripped((ROOT / source).read_text(encoding="utf-8")):
            yield block.start(), f"this is not an excerpt of {source}"


def link_faults(page: pathlib.Path, text: str) -> Faults:
    for link in LINK.finditer(blanked(re.compile(r"`[^`\n]*`|\$\$[^$]*\$\$"), blanked(BLOCK, text))):
        address = urllib.parse.urlsplit(link[1] or link[2] or link[3])
        target = page.parent / urllib.parse.unquote(address.path) if address.path else page
        if address.scheme:
            continue
        if not target.exists():
            yield link.start(), f"there is no file {address.path}"
        elif address.fragment and target.suffix == ".md":
            if urllib.parse.unquote(address.fragment) not in anchors(target):
                yield link.start(), f"{target.name} has no heading #{address.fragment}"


def measured_faults(text: str) -> Faults:
    manual = "".join(page.read_text(encoding="utf-8") for page in (ROOT / "docs").rglob("*.md"))
    for block in re.finditer(r"^(<!-- measured: (\S+) -->)\n(\|.*\n)*\n?(<!-- end -->)?", text, re.M):
        if manual.count(block[1] + "\n") != 1:
            yield block.start(), f"the table {block[2]} must stand once in docs"
        if not block[3] or not block[4]:
            yield block.start(), f"the block {block[2]} must hold a table, and then `<!-- end -->`"


def faults(page: pathlib.Path) -> list[str]:
    text = page.read_text(encoding="utf-8")
    found = sorted([*excerpt_faults(text), *link_faults(page, text), *measured_faults(text)])
    return [f"{page}:{text.count(chr(10), 0, place) + 1}: {fault}" for place, fault in found]


if __name__ == "__main__":
    sys.exit("\n".join(fault for name in sys.argv[1:] for fault in faults(pathlib.Path(name))) or None)
