"""The table of keys."""

import sqlalchemy as sa

from wallflux.storage.schema import metadata

api_keys = sa.Table(
    "api_keys",
    metadata,
    sa.Column("number", sa.Integer, primary_key=True, autoincrement=False),
    sa.Column("digest", sa.Text, nullable=False, unique=True),
    sa.Column("name", sa.Text, nullable=False),
    sa.Column("role", sa.Text, nullable=False),
    sa.Column("created_at", sa.Text, nullable=False),
    sa.Column("revoked_at", sa.Text),
    sa.CheckConstraint("role IN ('client', 'auditor', 'admin')", name="role"),
)
