"""One cache of compiled SQL for all engines. Each test has new engines, which would compile it all again."""

from sqlalchemy import Engine, event
from sqlalchemy.util import LRUCache


class _ByKindOfDialect(LRUCache):
    """SQLAlchemy's keys start with the dialect, of which each engine has its own instance."""

    def get(self, key, default=None):
        return super().get((type(key[0]), *key[1:]), default)

    def __setitem__(self, key, compiled):
        super().__setitem__((type(key[0]), *key[1:]), compiled)


def share_compiled_statements():
    cache = _ByKindOfDialect(5_000)
    event.listen(
        Engine, "engine_connect", lambda connection: connection.execution_options(compiled_cache=cache)
    )
