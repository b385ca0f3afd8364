"""Reads figures in a process of their own, where parsing cannot hold up the threads of a server."""

import os
import pickle
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

from formats.member_figures import Book, Options
from formats.reading import current, reading
from formats.tables.problems import Problem, TableError, bad_file

Read = Callable[[Path, Options], Book | None]


def read_apart(read: Read, source: Path, options: Options) -> Book | None:
    # `-P` keeps the working folder, which may be the watched one, off the import path.
    command = [sys.executable, "-P", "-m", __name__]
    child = subprocess.run(
        command,
        input=pickle.dumps((read, source, options, current().skip_hidden_rows)),
        capture_output=True,
        check=False,
    )
    if child.returncode:
        last_words = child.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise bad_file(source, f"could not be read: {last_words or 'the reading process was ended'}")
    answer: tuple[Book | None, list[Problem]] = pickle.loads(child.stdout)
    book, problems = answer
    if problems:
        raise TableError(problems)
    return book


def _answer() -> None:
    if hasattr(os, "nice"):
        os.nice(10)
    read, source, options, skip_hidden_rows = pickle.load(sys.stdin.buffer)
    try:
        with reading(skip_hidden_rows=skip_hidden_rows):
            pickle.dump((read(source, options), []), sys.stdout.buffer)
    except TableError as error:
        pickle.dump((None, error.problems), sys.stdout.buffer)


if __name__ == "__main__":
    _answer()
