"""Flattens Pyomo expressions that are nested too deeply for Pyomo's own, recursive, reader of terms."""

from typing import Any, NamedTuple

from pyomo.repn import generate_standard_repn

# No part of a flattened expression is nested more deeply than this.
MAX_DEPTH = 20


class Flat(NamedTuple):
    expression: Any
    depth: int
    # All that were written, by `id`. Flattening drops those that are fixed or that cancel.
    variables: dict[int, Any]


class Flattener:
    """Remembers each named expression, so that all the links of a chain are flattened once."""

    def __init__(self) -> None:
        self._named: dict[int, Flat] = {}

    def flatten(self, root: Any) -> Flat:
        # Each node on the way down, with its children so far.
        path: list[tuple[Any, list[Flat]]] = [(root, [])]
        while True:
            node, children = path[-1]
            flat = self._named.get(id(node)) or _leaf(node)
            if flat is None and len(children) < node.nargs():
                path.append((node.arg(len(children)), []))
                continue
            flat = flat or self._joined(node, children)
            path.pop()
            if not path:
                return flat
            path[-1][1].append(flat)

    def _joined(self, node: Any, children: list[Flat]) -> Flat:
        if node.is_named_expression_type():
            return self._named.setdefault(id(node), children[0])
        variables = {key: variable for child in children for key, variable in child.variables.items()}
        parts = [child.expression for child in children]
        is_unchanged = all(part is stated for part, stated in zip(parts, node.args, strict=True))
        expression = node if is_unchanged else node.create_node_with_local_data(tuple(parts))
        depth = 1 + max((child.depth for child in children), default=0)
        if depth < MAX_DEPTH:
            return Flat(expression, depth, variables)
        return Flat(generate_standard_repn(expression, compute_values=True).to_expression(), 1, variables)


def _leaf(node: Any) -> Flat | None:
    if not hasattr(node, "is_expression_type"):
        return Flat(node, 0, {})
    if node.is_expression_type():
        return None
    return Flat(node, 0, {id(node): node} if node.is_variable_type() else {})
