import tomllib
from graphlib import TopologicalSorter

import grimp

from tests.support.process import ROOT


def test_no_module_imports_itself_through_others():
    """import-linter compares siblings, so it misses a circle through a package's `__init__.py`."""
    packages = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]["importlinter"][
        "root_packages"
    ]
    graph = grimp.build_graph(*packages, cache_dir=None)
    # This raises an error that lists the modules of a circle.
    TopologicalSorter(
        {name: graph.find_modules_directly_imported_by(name) for name in graph.modules}
    ).prepare()
