"""Storage on SQLite or PostgreSQL: connections, the write lock, the schema, migrations and backups."""
