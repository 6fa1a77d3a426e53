"""What every subcommand needs of the terminal: messages, tables, a status line and Ctrl-C."""

import argparse
import codecs
import io
import json
import shutil
import signal
import sys
import threading
import unicodedata
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager

SUCCESS, NO_PLAN, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130

SPELLED = "flightdesk-spelled"
_SPELLINGS = {"τ": "tau", "×": "x", "±": "+/-", "≤": "<=", "≥": ">=", "→": "->", "§": "section "}
_SPELLINGS |= dict.fromkeys("✓✔", "x")
_SPELLINGS |= dict.fromkeys("–—−·", "-") | dict.fromkeys("“”„", '"') | dict.fromkeys("‘’", "'")


def spell_missing_signs() -> None:
    """Make stdout and stderr spell out signs, such as τ, that their encoding lacks.

    The encoding is left as it is, because the reader of a pipe expects it.
    """
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=SPELLED)


def _spell(error: UnicodeError) -> tuple[str, int]:
    """A codec error handler: gives a sign's ASCII spelling, the bare letter, or an escape."""
    if not isinstance(error, UnicodeEncodeError):
        raise error
    sign = error.object[error.start]
    bare = unicodedata.normalize("NFKD", sign).encode("ascii", "ignore")
    spelling = _SPELLINGS.get(sign) or (bare or sign.encode("ascii", "backslashreplace")).decode()
    return spelling, error.start + 1


codecs.register_error(SPELLED, _spell)


def tell(message: str) -> None:
    """Print a message on stderr, so that stdout holds only the answer."""
    print(message, file=sys.stderr)


def add_json_option(group: argparse._ActionsContainer) -> None:
    group.add_argument("--json", action="store_true", help="print one JSON object and nothing else")


def print_json(answer: Mapping[str, object]) -> None:
    print(json.dumps(answer, allow_nan=False))


def print_table(headers: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    """Print a table, with columns of numbers aligned right and the others left."""
    columns = []
    for header, *values in zip(headers, *rows, strict=True):
        cells = [str(header), *(f"{v:,}" if isinstance(v, int | float) else str(v) for v in values)]
        align = str.rjust if any(isinstance(v, int | float) for v in values) else str.ljust
        width = max(map(len, cells))
        columns.append([align(cell, width) for cell in cells])
    for line in zip(*columns, strict=True):
        print("  ".join(line).rstrip())


def running_text(seconds: float, figures: Mapping[str, float | None], phase: str) -> str:
    """The status line of a search, with the figures that are known so far."""
    known = (f"{name} {value:,.10g}" for name, value in figures.items() if value is not None)
    return "  ".join([f"{seconds:5.1f} s", *known, phase, "(Ctrl-C stops)"])


@contextmanager
def status_line() -> Iterator[Callable[[str], None]]:
    """Gives a function that rewrites one line of a terminal, and is silent in a pipe."""
    if not sys.stderr.isatty():
        yield lambda text: None
        return

    def show(text: str) -> None:
        width = shutil.get_terminal_size().columns - 1
        print(f"\r{text[:width]:<{width}}\r", end="", file=sys.stderr, flush=True)

    try:
        yield show
    finally:
        show("")


@contextmanager
def stop_on_interrupt() -> Iterator[Callable[[], bool]]:
    """Gives a `should_stop` that Ctrl-C turns true, so that the work done so far is kept."""
    asked = threading.Event()
    before = signal.signal(signal.SIGINT, lambda *_: asked.set())
    try:
        yield asked.is_set
    finally:
        signal.signal(signal.SIGINT, before)
