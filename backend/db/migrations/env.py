"""Runs migrations on the connection, and in the transaction, that the caller holds."""

from alembic import context

from backend.db.schema import metadata

context.configure(
    connection=context.config.attributes["connection"], target_metadata=metadata, render_as_batch=True
)
context.run_migrations()
