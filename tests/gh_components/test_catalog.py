import ast
import struct
import sys
from collections import Counter

import pytest

from morphohub.gh_components.catalog import load_components

COMPONENTS = load_components()
HINTS = {"none", "str", "float", "int", "bool", "point", "curve", "mesh", "brep", "geometrybase"}

each_component = pytest.mark.parametrize("component", COMPONENTS.values(), ids=COMPONENTS)


def statements(component):
    return ast.parse(component.script("python"), feature_version=(3, 9)).body


@each_component
def test_a_script_imports_only_what_rhino_has(component):
    nodes = [node for statement in statements(component) for node in ast.walk(statement)]
    modules = [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
    modules += [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    foreign = {module.split(".")[0] for module in modules} - sys.stdlib_module_names
    assert foreign == {"Rhino", "Grasshopper", "System"}


@each_component
def test_pasting_modules_together_hides_no_name(component):
    defined, imported = [], set()
    for node in statements(component):
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            defined.append(node.name)
        elif isinstance(node, ast.Assign):
            defined += [target.id for target in node.targets]
        elif isinstance(node, ast.Import | ast.ImportFrom):
            imported |= {alias.asname or alias.name for alias in node.names}
    names = Counter([*defined, *imported, *(port.name for port in component.inputs)])
    assert [name for name, uses in names.items() if uses > 1] == []


@each_component
def test_each_port_explains_itself(component):
    for port in (*component.inputs, *component.outputs):
        assert (
            port.description.endswith(".") and port.hint in HINTS and port.access in {"item", "list", "tree"}
        )


def test_icons_are_24_pixels_and_differ():
    icons = {component.icon for component in COMPONENTS.values()}
    assert len(icons) == len(COMPONENTS)
    assert {struct.unpack(">4s12xII", icon[:24]) for icon in icons} == {(b"\x89PNG", 24, 24)}


def test_a_windows_path_survives_in_the_script():
    path = "C:\\Users\\Zoë O'Neil\\new\\python.exe"
    constants = ast.walk(ast.parse(COMPONENTS["server"].script(path)))
    assert path in [node.value for node in constants if isinstance(node, ast.Constant)]
