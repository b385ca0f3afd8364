import shlex
import shutil

import pytest

from tests.support.process import RISKDESK, ROOT

CHECKS = ["ruff", "mypy", "lint-imports", "pytest"]


@pytest.fixture
def checkout(tmp_path):
    """The real scripts and the real `riskdesk`, in a folder where nothing gets installed or tested.

    The set-up scripts do nothing there, and each check only prints its name.
    """
    shutil.copytree(ROOT / "scripts", tmp_path / "scripts")
    (tmp_path / ".venv" / "bin").mkdir(parents=True)
    programs = {
        "scripts/setup": "true",
        "scripts/setup-postgres": "true",
        ".venv/bin/riskdesk": f'exec {shlex.join(RISKDESK)} "$@"',
        **{f".venv/bin/{check}": f"echo ran {check}" for check in CHECKS},
    }
    for name, line in programs.items():
        (tmp_path / name).write_text(f"#!/bin/sh\n{line}\n")
        (tmp_path / name).chmod(0o755)
    return tmp_path
