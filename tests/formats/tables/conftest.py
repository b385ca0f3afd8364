import pytest

from formats.reading import collected_warnings


@pytest.fixture
def saved(tmp_path):
    def save(content):
        path = tmp_path / "in.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save


@pytest.fixture
def warnings():
    with collected_warnings() as found:
        yield found
