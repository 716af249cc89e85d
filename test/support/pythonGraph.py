"""Prints, for each file below a folder, the files that its imports lead to. Nothing is run."""
import ast
import json
import pathlib
import sys
from importlib.machinery import PathFinder
from importlib.util import resolve_name

root = pathlib.Path(sys.argv[1])


def find(name):
    folders, origin = [str(root)], None
    for part in name.split("."):
        spec = PathFinder.find_spec(part, folders)
        if spec is None:
            return None
        folders, origin = list(getattr(spec.submodule_search_locations, "_path", spec.submodule_search_locations) or []), spec.origin
    return pathlib.Path(origin).relative_to(root).as_posix() if origin else None


def targets(file):
    tree = ast.parse(file.read_bytes())
    package = ".".join(file.relative_to(root).parts[:-1])
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (find(alias.name) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (find(f"{module}.{alias.name}") or find(module) for alias in node.names)


print(json.dumps({file.relative_to(root).as_posix(): [each for each in targets(file) if each] for file in root.rglob("*.py")}))
