"""Waits for a run: shows its progress, and turns Ctrl-C into a request to stop."""

import html
import shutil
import sys
import time
from typing import Any

from ._native import Run
from ._text import number, percentage

POLL_MILLISECONDS = 100
BAR_WIDTH = 12


def wait_for(run: Run, progress: bool | None) -> str:
    """The result as JSON. A second Ctrl-C gives up on it, and raises KeyboardInterrupt."""
    bar = _bar(progress)
    started = time.monotonic()

    def finish() -> str:
        while (json := run.wait(POLL_MILLISECONDS)) is None:
            phase, iteration, objective, bound, gap = run.progress() or ("prepare", 0, None, None, None)
            bar.show(
                0.0 if gap is None else 1 - min(gap, 1),
                f"{time.monotonic() - started:.0f} s  round {iteration}  {phase:<7} gap {percentage(gap)}  "
                f"bound {number(bound)}  objective {number(objective)}",
            )
        return json

    try:
        return finish()
    except KeyboardInterrupt:
        run.cancel()
        return finish()
    finally:
        # Whatever ends the wait, no solver is left running.
        run.cancel()
        bar.clear()


class _Bar:
    """Shows nothing."""

    def show(self, closed: float, text: str) -> None:
        """`closed` is the share of the gap that is closed."""

    def clear(self) -> None:
        pass


class _TerminalBar(_Bar):
    def __init__(self) -> None:
        self._width = 0

    def show(self, closed: float, text: str) -> None:
        filled = "#" * int(closed * BAR_WIDTH)
        # A line that wraps could not be drawn over.
        line = f"[{filled:<{BAR_WIDTH}}] {text}"[: shutil.get_terminal_size().columns - 1]
        print(f"\r{line:<{self._width}}", end="", file=sys.stderr, flush=True)
        self._width = len(line)

    def clear(self) -> None:
        if self._width:
            print(f"\r{'':<{self._width}}\r", end="", file=sys.stderr, flush=True)


class _NotebookBar(_Bar):
    def __init__(self) -> None:
        self._handle: Any = None

    def show(self, closed: float, text: str) -> None:
        markup = f'<progress value="{closed:.3f}"></progress> <code>{html.escape(text)}</code>'
        contents = {"text/plain": text, "text/html": markup}
        if self._handle is None:
            self._handle = sys.modules["IPython.display"].display(contents, raw=True, display_id=True)
        else:
            self._handle.update(contents, raw=True)

    def clear(self) -> None:
        if self._handle is not None:
            self._handle.update({"text/plain": "", "text/html": ""}, raw=True)


def _bar(progress: bool | None) -> _Bar:
    if progress is not None and not progress:
        return _Bar()
    if "IPython.display" in sys.modules and hasattr(sys.modules["IPython"].get_ipython(), "kernel"):
        return _NotebookBar()
    return _TerminalBar() if progress or (sys.stderr is not None and sys.stderr.isatty()) else _Bar()
