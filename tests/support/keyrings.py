"""Stand-ins for the system's keyring."""

import getpass
import termios
import threading

from keyring.backend import KeyringBackend
from keyring.errors import KeyringLocked


class InMemory(KeyringBackend):
    priority = 1

    def __init__(self):
        super().__init__()
        self.kept = {}

    def get_password(self, service, username):
        return self.kept.get((service, username))

    def set_password(self, service, username, password):
        self.kept[service, username] = password

    def delete_password(self, service, username):
        del self.kept[service, username]


class PlaintextKeyring(InMemory):
    pass


class Locked(InMemory):
    def set_password(self, service, username, password):
        raise KeyringLocked


class Hanging(InMemory):
    def set_password(self, service, username, password):
        threading.Event().wait()


class Prompting(InMemory):
    """As the encrypted file of `keyrings.alt` does."""

    def get_password(self, service, username):
        return getpass.getpass("Please enter password for encrypted keyring: ")


class PromptingByItself(InMemory):
    def get_password(self, service, username):
        modes = termios.tcgetattr(0)
        modes[3] &= ~termios.ECHO
        termios.tcsetattr(0, termios.TCSANOW, modes)
        threading.Event().wait()
