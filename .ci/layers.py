"""Checks that includes run one way between the library's folders, and never in a circle."""
import sys

from project import INCLUDE, ROOT, includes, library_headers, reachable

# A folder may include itself and the rows above its own.
LAYERS = [["core"], ["energy", "linalg", "mesh"], ["fem"], ["model"], ["measure"], ["advice", "solvers"],
          ["schemes", "forces", "modules"], ["adapt"], ["control"], ["io"], ["parallel", "testing", "app"],
          ["compiled.hpp", "app.hpp"], ["meniscus.hpp"]]
RANK = {name: rank for rank, names in enumerate(LAYERS) for name in names}


def faults() -> list[str]:
    # A header that only forwards keeps an old path open. It has no layer, and no other header may include it.
    layer = {header: header.relative_to(INCLUDE / "meniscus").parts[0] for header in library_headers()
             if "/// Forwards to " not in header.read_text(encoding="utf-8")}
    found = [f"{name} is not among the layers in .ci/layers.py" for name in set(layer.values()) - set(RANK)]
    for header in [] if found else layer:
        place = header.relative_to(ROOT)
        for other in includes(header):
            if other not in layer:
                found.append(f"{place}: includes {other}, which only forwards, or is not in the library")
            elif layer[other] != layer[header] and RANK[layer[other]] >= RANK[layer[header]]:
                found.append(f"{place}: {layer[header]} may not include {other.relative_to(INCLUDE)}")
        if layer[header] == "modules" and "meniscus::detail" in header.read_text(encoding="utf-8"):
            found.append(f"{place}: a module may use only the public API")
        if header in reachable(header):
            found.append(f"{place}: includes itself, through other headers")
    return found


if __name__ == "__main__":
    sys.exit("\n".join(faults()) or None)
