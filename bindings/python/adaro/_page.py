"""Titled tables, laid out as text or as HTML."""

import html
from collections.abc import Sequence

from ._text import shown

# Cells are aligned after others up to this long.
MAX_CELL_WIDTH = 40


class Page:
    def __init__(self) -> None:
        self._tables: list[tuple[str, list[list[str]]]] = []

    def add(self, title: str, rows: Sequence[Sequence[str]]) -> None:
        """All rows have the same length. A table with no title is not indented."""
        self._tables.append((title, [[shown(cell) for cell in row] for row in rows]))

    def text(self) -> str:
        blocks = []
        for title, rows in self._tables:
            widths = [min(max(map(len, cells)), MAX_CELL_WIDTH) for cells in zip(*rows, strict=True)]
            lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
            blocks.append("\n  ".join([title, *lines]) if title else "\n".join(lines))
        return "\n\n".join(blocks)

    def html(self) -> str:
        tables = []
        for title, rows in self._tables:
            head = f'<tr><th colspan="2" style="text-align:left">{html.escape(title)}</th></tr>' if title else ""
            body = "".join(f"<tr>{''.join(map(_cell, row))}</tr>" for row in rows)
            tables.append(f"<table>{head}{body}</table>")
        # Otherwise a notebook would set a name such as `$x_1$` as mathematics.
        return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(tables)}</div>'


def _cell(text: str) -> str:
    return f'<td style="text-align:left">{html.escape(text)}</td>'
