"""The `riskdesk` command. This file runs first, and turns off work that would slow the start."""

import gc
import os
import sys
from importlib.util import find_spec

# Importing makes many objects and no garbage.
gc.set_threshold(50_000)
# Pydantic would read the metadata of every installed package to look for plugins.
os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")
# Where Rich and Click are installed, httpx would load them for a command line of its own.
sys.modules.setdefault("httpx._main", None)  # type: ignore[arg-type]
# httpcore looks for sniffio many times in each request, and a search that fails is slow.
if find_spec("sniffio") is None:
    sys.modules["sniffio"] = None  # type: ignore[assignment]
