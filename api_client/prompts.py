"""Keeps a keyring from asking for its own password on the terminal.

It would ask from a thread that is abandoned after two seconds. That would leave the terminal without echo,
and the thread would go on taking the user's keys.
"""

import getpass
import os
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any


class KeyringPrompts(Exception):
    pass


@contextmanager
def refusing_prompts() -> Iterator[None]:
    """`getpass` raises `KeyringPrompts` in this thread, and works as ever in the others."""
    original: Callable[..., str] = getpass.getpass
    thread = threading.current_thread()

    def refuse(*arguments: Any, **options: Any) -> str:
        # By name, because a backend that has imported this function keeps it for later threads.
        if threading.current_thread().name == thread.name:
            raise KeyringPrompts
        return original(*arguments, **options)

    getpass.getpass = refuse
    try:
        yield
    finally:
        getpass.getpass = original


@contextmanager
def terminal_restored_on_timeout() -> Iterator[None]:
    """For a keyring that prompts by other means, such as a program of its own."""
    if sys.platform == "win32":
        yield
        return
    import termios

    terminal = next((number for number in range(3) if os.isatty(number)), None)
    modes = None if terminal is None else termios.tcgetattr(terminal)
    try:
        yield
    except TimeoutError:
        with suppress(termios.error):
            # A job in the background would be suspended for setting them, so only a change is undone.
            if terminal is not None and modes and termios.tcgetattr(terminal) != modes:
                termios.tcsetattr(terminal, termios.TCSANOW, modes)
        raise
