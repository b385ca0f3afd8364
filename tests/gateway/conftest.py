from functools import cache

import pytest

from gateway.fix.dictionary import read_dictionary

_read_once = cache(read_dictionary)


@pytest.fixture
def fix44(shared_data):
    """QuickFIX's dictionary of FIX 4.4."""
    return _read_once(shared_data / "fix44" / "FIX44.xml")
