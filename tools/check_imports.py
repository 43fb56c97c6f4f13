"""Enforce the layout: each layer of the package imports only from the layers that it may."""

import ast
import sys
from collections.abc import Iterator
from importlib.util import resolve_name
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1] / "cyclecert"
MAY_IMPORT = {
    "model": set(),
    "paper": {"model"},
    "engine": {"model"},
    "studies": {"model", "paper", "engine"},
    "proof": {"model"},
    "io": {"model"},
    "app": {"model", "paper", "engine", "studies", "proof", "io"},
}
DEVELOPMENT_ONLY = {"nbdev", "fastcore", "execnb", "ghapi", "fastgit", "ipywidgets"}


def imported_names(source: str, layer: str) -> Iterator[tuple[int, str]]:
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from ((node.lineno, alias.name) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), f"cyclecert.{layer}")
            yield from ((node.lineno, f"{module}.{alias.name}") for alias in node.names)


def violations(source: str, layer: str) -> Iterator[str]:
    for line, name in imported_names(source, layer):
        top, target, *_ = [*name.split("."), ""]
        if top in DEVELOPMENT_ONLY or (top == "cyclecert" and target not in {layer, *MAY_IMPORT[layer]}):
            yield f"{line}: {layer} may not import {name}"


def main() -> None:
    for forbidden in ("from ..engine._factor import Factor", "def f():\n import cyclecert", "import fastcore.test"):
        assert list(violations(forbidden, "proof")), f"the check would miss: {forbidden}"
    modules = sorted(PACKAGE.glob("*/**/*.py"))
    found = [
        f"{module.relative_to(PACKAGE.parent)}:{violation}"
        for module in modules
        for violation in violations(module.read_text(encoding="utf-8"), module.relative_to(PACKAGE).parts[0])
    ]
    if found or not modules:
        sys.exit("\n".join(found) or "No module was found.")
    print(f"The import rules hold in {len(modules)} modules.")


if __name__ == "__main__":
    main()
