"""One module for each verb, named after it. Each has a `typer.Typer` called `app`.

An `app` with one command and no callback is a plain verb; any other is a group of verbs.
"""
