"""Alembic migrations. A file in `versions` begins with its four-digit revision."""
