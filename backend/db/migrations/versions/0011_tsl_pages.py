"""Splits the TSL journal into pages, and a draft's edits from its heading."""

import json
from collections import defaultdict
from typing import Any
from zlib import crc32

import sqlalchemy as sa
from alembic import op

revision = "0011"
down_revision = "0010"

KEY = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")


def upgrade() -> None:
    pages = op.create_table(
        "tsl_pages",
        sa.Column("token", sa.Text(), nullable=False),
        sa.Column("participant", KEY, nullable=False),
        sa.Column("section", KEY, nullable=False),
        sa.Column("page", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("size", sa.Integer(), nullable=False),
        sa.Column("edits", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("token", "participant", "section", "page", name="pk_tsl_pages"),
    )
    op.create_index("ix_tsl_pages_participant_section_page", "tsl_pages", ["participant", "section", "page"])
    op.create_index("ix_tsl_versions_token", "tsl_versions", ["token"])
    op.create_table(
        "tsl_staged",
        sa.Column("token", sa.Text(), nullable=False),
        sa.Column("at", sa.BigInteger(), nullable=False),
        sa.PrimaryKeyConstraint("token", name="pk_tsl_staged"),
    )
    op.create_table(
        "tsl_draft_edits",
        sa.Column("id", KEY, nullable=False),
        sa.Column("row_numbers", sa.Text(), nullable=False),
        sa.Column("edits", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_tsl_draft_edits"),
    )
    _fill(pages)
    op.execute("INSERT INTO tsl_draft_edits SELECT id, row_numbers, edits FROM tsl_drafts")
    with op.batch_alter_table("tsl_changes") as changes:
        changes.drop_column("edits")
    with op.batch_alter_table("tsl_drafts") as drafts:
        drafts.drop_column("row_numbers")
        drafts.drop_column("edits")


def _fill(pages: sa.Table) -> None:
    connection = op.get_bind()
    of_version = sa.text("SELECT participant, edits FROM tsl_changes WHERE version = :version")
    for version, token in connection.execute(sa.text("SELECT version, token FROM tsl_versions")).all():
        for participant, text in connection.execute(of_version, {"version": version}).all():
            by_page: dict[tuple[str, str, int], list[Any]] = defaultdict(list)
            for subject, rows in json.loads(text).items():
                for row in rows:
                    section, name = _section_and_name(subject, row)
                    by_page[subject, section, crc32(name.encode()) % 512].append(row)
            own = {"token": token, "participant": participant}
            found = [
                own
                | {"section": section, "page": page, "size": len(rows), "edits": json.dumps({subject: rows})}
                for (subject, section, page), rows in by_page.items()
            ]
            op.bulk_insert(pages, found)


def _section_and_name(subject: str, row: list[Any]) -> tuple[str, str]:
    """The name is empty, which gives page 0, in a section that has only one page."""
    if subject == "products":
        return "products", row[0]
    if subject == "users":
        return "traders", row[1]
    if subject == "capacity":
        return "unassigned", ""
    set_by, _, _, user_group, user, *_ = row
    if user:
        return "exceptions", user
    return ("group_limits", user_group) if user_group else (f"{set_by}_limits", "")
