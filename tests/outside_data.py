"""Public files in Eurex's formats, which are not part of the project."""

from pathlib import Path

import pytest

EXAMPLES = Path(__file__).parents[1] / "examples"
DATA = Path(__file__).parents[2] / "shared" / "data"

needs_outside_data = pytest.mark.skipif(not DATA.is_dir(), reason=f"Eurex's sample files are not in {DATA}")
