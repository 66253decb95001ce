"""Checks files as the build would compile them, but makes no code: syntax.py BUILD_FOLDER JOBS TARGET..."""
import concurrent.futures
import json
import pathlib
import shlex
import subprocess
import sys


def compiles(entry: dict[str, str]) -> bool:
    words = ["-fsyntax-only" if word == "-c" else word for word in shlex.split(entry["command"])]
    output = words.index("-o")
    return subprocess.call(words[:output] + words[output + 2:], cwd=entry["directory"]) == 0


if __name__ == "__main__":
    database = json.loads((pathlib.Path(sys.argv[1]) / "compile_commands.json").read_text(encoding="utf-8"))
    entries = []
    for target in sys.argv[3:]:
        found = [entry for entry in database if f"CMakeFiles/{target}.dir/" in entry["command"]]
        if not found:
            sys.exit(f"The build in {sys.argv[1]} has no target {target}")
        entries += found
    with concurrent.futures.ThreadPoolExecutor(int(sys.argv[2])) as pool:
        if not all(list(pool.map(compiles, entries))):
            sys.exit(1)
    print(f"{len(entries)} files compile")
