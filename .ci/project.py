"""What the checks of the C++ code share: where it is, what it includes, and how CMake compiles it."""
import functools
import json
import pathlib
import re
import shlex

ROOT = pathlib.Path(__file__).resolve().parents[1]
INCLUDE = ROOT / "include"


def library_headers() -> list[pathlib.Path]:
    return sorted(INCLUDE.rglob("*.hpp"))


@functools.cache
def includes(file: pathlib.Path) -> list[pathlib.Path]:
    """The library's headers that the file names."""
    found = re.findall(r'^\s*#\s*include\s*(?:<(meniscus/[^>]+)>|"([^"]+)")', file.read_text(encoding="utf-8"), re.M)
    return [INCLUDE / angled if angled else (file.parent / quoted).resolve() for angled, quoted in found]


def reachable(file: pathlib.Path) -> set[pathlib.Path]:
    """All that it includes, directly or not."""
    found: set[pathlib.Path] = set()
    waiting = [file]
    while waiting:
        new = {header for header in includes(waiting.pop()) if header.exists()} - found
        found |= new
        waiting += new
    return found


def compile_flags(build: pathlib.Path) -> list[str]:
    """Flags that suit every file: each folder and macro that any of them gets."""
    flags: dict[str, None] = {}
    for entry in json.loads((build / "compile_commands.json").read_text(encoding="utf-8")):
        words = iter(shlex.split(entry["command"]))
        for word in words:
            if word == "-isystem":
                flags[word + next(words)] = None
            elif word.startswith(("-I", "-D", "-W", "-std=", "-march=", "-mcpu=", "-fopenmp")):
                flags[word] = None
    return [flag for flag in flags if not flag.startswith(("-DNDEBUG", "-DMENISCUS_DIMENSION"))]
