"""Enforce the layout: each layer of the package imports only from the layers that it may."""

import ast
import sys
from collections.abc import Iterator
from importlib.util import resolve_name
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1] / "cyclecert"
_BELOW_STUDIES = {"model", "paper", "sparse", "lossless", "ac", "proof", "io"}
MAY_IMPORT = {
    "model": set(),
    "paper": {"model"},
    "sparse": set(),
    "lossless": {"model", "sparse"},
    "ac": {"model", "sparse", "lossless"},
    "proof": {"model"},
    "io": {"model"},
    "studies": _BELOW_STUDIES,
    "plots": {*_BELOW_STUDIES, "studies"},
    "cli": {*_BELOW_STUDIES, "studies", "plots"},
}
DEVELOPMENT_ONLY = {"nbdev", "fastcore", "execnb", "ghapi", "fastgit", "ipywidgets"}


def imported_names(source: str, package: str) -> Iterator[tuple[int, str]]:
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from ((node.lineno, alias.name) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from ((node.lineno, f"{module}.{alias.name}") for alias in node.names)


def violations(source: str, package: str) -> Iterator[str]:
    layer = package.split(".")[1]
    for line, name in imported_names(source, package):
        top, target, *_ = [*name.split("."), ""]
        if top in DEVELOPMENT_ONLY or (top == "cyclecert" and target not in {layer, *MAY_IMPORT[layer]}):
            yield f"{line}: {layer} may not import {name}"


def main() -> None:
    for forbidden in (
        "from ..lossless._laplacian import Factor",
        "def f():\n import cyclecert",
        "import fastcore.test",
    ):
        assert list(violations(forbidden, "cyclecert.proof")), f"the check would miss: {forbidden}"
    modules = sorted(PACKAGE.glob("*/**/*.py"))
    found = [
        f"{module.relative_to(PACKAGE.parent)}:{violation}"
        for module in modules
        for violation in violations(
            module.read_text(encoding="utf-8"), ".".join(module.parent.relative_to(PACKAGE.parent).parts)
        )
    ]
    if found or not modules:
        sys.exit("\n".join(found) or "No module was found.")
    print(f"The import rules hold in {len(modules)} modules.")


if __name__ == "__main__":
    main()
