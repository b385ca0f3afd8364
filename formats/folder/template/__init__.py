"""A small, valid folder for a firm to edit. Its firms are invented."""

from importlib.resources import files
from pathlib import Path

from formats.files import write_bytes
from formats.tables.problems import bad_file


def write_template(folder: Path) -> list[Path]:
    """Overwrites nothing."""
    folder = folder.expanduser()
    sources = {folder / each.name: each for each in files(__name__).iterdir() if each.name.endswith(".csv")}
    if present := sorted(path.name for path in sources if path.exists()):
        raise bad_file(folder, f"already has {', '.join(present)}: name a new folder")
    folder.mkdir(parents=True, exist_ok=True)
    for path, source in sources.items():
        write_bytes(path, source.read_bytes())
    return sorted(sources)
