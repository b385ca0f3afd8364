import sys
import termios

import pytest

from tests.support.terminal import Terminal

PROGRAM = """
import asyncio, keyring, sys
from api_client.tokens import TokenStore
keyring.get_keyring()
store = TokenStore("https://risk.example", patience=float(sys.argv[1]))
asyncio.run(store.load())
print("typed:", input(f"{store.problem}> "))
"""


@pytest.mark.parametrize(
    ("keyring", "patience", "problem"),
    [("Prompting", "60", "would ask for a password"), ("PromptingByItself", "0.3", "does not answer")],
)
def test_a_keyring_that_prompts_leaves_the_terminal_its_echo_and_its_keys(keyring, patience, problem):
    backend = f"tests.support.keyrings.{keyring}"
    with Terminal([sys.executable, "-c", PROGRAM, patience], PYTHON_KEYRING_BACKEND=backend) as terminal:
        terminal.wait_for(problem)
        terminal.send("seen\r")
        terminal.wait_for("typed: seen")
        assert "> seen" in terminal.text
        assert termios.tcgetattr(terminal.slave) == terminal.modes_before
