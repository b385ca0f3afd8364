"""One package for each feature. Its `VERBS` lists its verbs under their headings in `riskdesk --help`.

Each verb is the module of that name in the package, and has a `typer.Typer` called `app`. An `app` with one
command and no callback is a plain verb; any other is a group of verbs. Only the verb that runs is imported.
"""
