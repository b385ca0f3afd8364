"""One package for each feature. Its `VERBS` lists its verbs under their headings in `riskdesk --help`.

Each verb has a module of its name, which is imported only when the verb runs. The module has a function of
the same name or, if the verb has verbs under it, a `typer.Typer` called `app`.
"""
