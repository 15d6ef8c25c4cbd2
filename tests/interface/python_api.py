"""Lists the public interface of the Python package, from its source."""

import ast
from collections.abc import Iterator
from pathlib import Path

PACKAGE = Path(__file__).parent / "../../host/python/bluetile"


def sources() -> dict[str, str]:
    return {path.stem: path.read_text() for path in PACKAGE.glob("*.py")}


def python_lines(modules: dict[str, str]) -> Iterator[str]:
    """Each name in an `__all__`, with its arguments, their places and defaults, and its members."""
    trees = {name: ast.parse(source).body for name, source in modules.items()}
    private = [node for name, tree in trees.items() if name.startswith("_") for node in tree]
    for module, tree in trees.items():
        path = "bluetile" if module == "__init__" else f"bluetile.{module}"
        scope = {getattr(node, "name", ""): node for node in private + tree}
        for node in tree:
            if isinstance(node, ast.Assign) and ast.unparse(node.targets[0]) == "__all__":
                for name in ast.literal_eval(node.value):
                    yield f"{path}.{name}"
                    yield from details(f"{path}.{name}", scope.get(name), scope)


def details(path: str, node: ast.stmt | None, scope: dict[str, ast.stmt]) -> Iterator[str]:
    if isinstance(node, ast.FunctionDef):
        own = node.args
        yield from (f"{path} argument {at} {given.arg}" for at, given in enumerate(own.args))
        for given, default in zip(own.kwonlyargs, own.kw_defaults, strict=True):
            yield f"{path} keyword {given.arg}" + (f" = {ast.unparse(default)}" if default else "")
    elif isinstance(node, ast.ClassDef):
        for base in node.bases:
            yield from details(path, scope.get(ast.unparse(base)), scope)
        for member in node.body:
            is_field = isinstance(member, ast.AnnAssign)
            name = ast.unparse(member).split(":")[0] if is_field else getattr(member, "name", "_")
            if name == "__init__" or not name.startswith("_"):
                yield f"{path}.{name}"
                yield from details(f"{path}.{name}", member, scope)
