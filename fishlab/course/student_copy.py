"""Turn a solution notebook into the copy that students work. No cell is run to do it."""

import ast
import builtins
import re
import symtable
import textwrap
from copy import deepcopy

import nbformat
from nbformat import NotebookNode

from fishlab._core.inputs import listing
from fishlab.course.keys import pack
from fishlab.course.notebooks import KEY, SOLUTION, Block, blocks

KEYS_CELL_ID = "fishlab-keys"
ROOM_TO_WRITE = "*Double-click here, and write your answer in place of this line.*"
_KEYS_CELL = """# Run this cell, and leave it as it is: it loads the checks and the hints.
from fishlab.course import load_keys

load_keys(
    "{packed}"
)"""


def _parse(code: str) -> list[ast.stmt]:
    """Parse Python that may hold IPython's %magics, or be the inside of a function."""
    plain = re.sub(r"(?m)^(\s*)[%!][a-zA-Z%].*$", r"\1pass", textwrap.dedent(code))
    try:
        return ast.parse(plain).body
    except SyntaxError as error:
        raise ValueError(
            f"{(error.text or '').strip()!r} is not whole Python: {error.msg}"
        ) from None


def _bound_names(node: ast.AST) -> list[str]:
    """Return the names that a statement gives values to, in its own scope."""
    if isinstance(node, ast.FunctionDef | ast.ClassDef):
        return [node.name]
    if isinstance(node, ast.Name):
        return [node.id] if isinstance(node.ctx, ast.Store) else []
    if isinstance(node, ast.Lambda | ast.comprehension):
        return []
    return [name for child in ast.iter_child_nodes(node) for name in _bound_names(child)]


def _returns(node: ast.AST) -> bool:
    if isinstance(node, ast.FunctionDef):
        return False
    return isinstance(node, ast.Return) or any(map(_returns, ast.iter_child_nodes(node)))


def _code_stub(block: Block, kept_after: str) -> str:
    """Return a blank for each name that the rest of the cell needs from a worked answer."""
    statements = _parse(block.text)
    names = list(dict.fromkeys(name for node in statements for name in _bound_names(node)))
    one_line = len(statements) == 1 and isinstance(statements[0], ast.Assign | ast.Return)
    if not one_line:
        code_after = re.sub(r"""#.*|"[^"\n]*"|'[^'\n]*'|\b\w+=(?!=)""", "", kept_after)
        names = [name for name in names if re.search(rf"(?<![\w.]){name}\b", code_after)]
    lines = [f"{name} = ..." for name in names] + ["return ..."] * any(map(_returns, statements))
    if not lines and block.indent:
        lines = ["..."]
    if not one_line or not lines:
        lines.insert(0, "# Your code here")
    return "\n".join(block.indent + line for line in lines)


def _student_text(cell: NotebookNode) -> str:
    parts = list(blocks(cell.source))
    if not any(part.text.strip() for part in parts if part.kind is None) and (
        cell.cell_type != "code" or all(part.kind != SOLUTION for part in parts)
    ):
        return ""
    lines = []
    for i, part in enumerate(parts):
        if part.kind is None:
            lines.append(part.text)
        elif part.kind == SOLUTION and cell.cell_type == "code":
            kept_after = "\n".join(later.text for later in parts[i:] if later.kind is None)
            lines.append(_code_stub(part, kept_after))
        elif part.kind == SOLUTION:
            lines.append(ROOM_TO_WRITE)
    return "\n".join(lines).strip("\n")


def _global_names(table: symtable.SymbolTable) -> set[str]:
    used = {s.get_name() for s in table.get_symbols() if s.is_global() and s.is_referenced()}
    return used.union(*map(_global_names, table.get_children()))


def _key_source(keys: list[str], imports: dict[str, str]) -> str:
    """Join the key blocks with the imports that they need, and see that they need nothing else."""
    source = "\n\n".join(keys)
    _parse(source)
    table = symtable.symtable(source, "keys", "exec")
    own = {s.get_name() for s in table.get_symbols() if s.is_assigned() or s.is_imported()}
    needed = _global_names(table) - own
    if strays := needed - imports.keys() - set(dir(builtins)):
        raise ValueError(
            f"a key uses {listing(sorted(strays))}, which the student copy will not give it. "
            "A key may use only imports and what the key blocks define"
        )
    return "\n".join([*sorted({imports[name] for name in needed & imports.keys()}), source])


def _imports(code: str) -> dict[str, str]:
    """Return the import statement that binds each name."""
    found = {}
    for node in _parse(code) if re.search(r"(?m)^(import|from) ", code) else []:
        if isinstance(node, ast.Import | ast.ImportFrom):
            for alias in node.names:
                found[alias.asname or alias.name.split(".")[0]] = ast.unparse(node)
    return found


def checked_in(source: str) -> list[str]:
    """Return the exercises that some code checks."""
    return re.findall(r"""(?m)^[^#\n]*\bcheck\(\s*["']([^"']+)""", source)


def _match_keys_to_checks(key_source: str, cells: list[NotebookNode]) -> None:
    code = "\n".join(cell.source for cell in cells if cell.cell_type == "code")
    checked = set(checked_in(code))
    keyed = re.findall(r"""@key\(\s*["']([^"']+)""", key_source)
    for names, problem in [
        ({name for name in keyed if keyed.count(name) > 1}, "has two keys"),
        (checked - set(keyed), "is checked but has no key"),
        (set(keyed) - checked, "has a key but is never checked"),
    ]:
        if names:
            raise ValueError(f"exercise {sorted(names)[0]!r} {problem}")


def _keys_cell(key_source: str) -> NotebookNode:
    cell = nbformat.v4.new_code_cell(_KEYS_CELL.format(packed=pack(key_source)))
    cell.id, cell.metadata = KEYS_CELL_ID, {"jupyter": {"source_hidden": True}}
    return cell


def student_copy(solution: NotebookNode) -> NotebookNode:
    """Return a notebook with blanks for the worked answers, and its keys packed into one cell.

    Raises ValueError, naming the cell, if the solution is not marked up as it should be.
    """
    cells, keys, imports = [], [], dict[str, str]()
    for number, original in enumerate(solution.cells, start=1):
        cell = deepcopy(original)
        cell.setdefault("id", f"cell-{number}")
        try:
            cell.source = _student_text(original)
            marked = [block.text for block in blocks(original.source) if block.kind == KEY]
            if cell.cell_type == "code":
                imports |= _imports(original.source)
                cell.outputs, cell.execution_count = [], None
            elif marked:
                raise ValueError("a key must be in a code cell")
        except ValueError as error:
            raise ValueError(f"cell {number}: {error}") from None
        keys += marked
        cell.metadata.pop("execution", None)
        if cell.source.strip():
            cells.append(cell)

    key_source = _key_source(keys, imports)
    _match_keys_to_checks(key_source, cells)
    if keys:
        # After the imports if they come first, and in any case before the first check.
        first = next(i for i, cell in enumerate(cells) if cell.cell_type == "code")
        cells.insert(first + ("check(" not in cells[first].source), _keys_cell(key_source))
    if cells:
        cells[0].source = re.sub(r"\A(# .*)\bsolutions\b", r"\1exercises", cells[0].source)
    kept = {name: solution.metadata[name] for name in ["kernelspec"] if name in solution.metadata}
    return nbformat.v4.new_notebook(
        cells=cells, metadata=kept | {"language_info": {"name": "python"}}
    )
