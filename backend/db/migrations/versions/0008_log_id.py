"""The ID of the event log, and the mark of a backup."""

import secrets

import sqlalchemy as sa
from alembic import op

revision = "0008"
down_revision = "0007"


def upgrade() -> None:
    op.add_column("head", sa.Column("log_id", sa.Text()))
    op.add_column("head", sa.Column("is_backup", sa.Boolean()))
    op.execute(f"UPDATE head SET log_id = '0-{secrets.token_hex(6)}'")
