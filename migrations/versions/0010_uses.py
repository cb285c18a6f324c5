"""What each campaign uses, and the ids of those that were deleted."""

import sqlalchemy as sa
from alembic import op

revision = "0010"
down_revision = "0009"

KEY = sa.String(32).with_variant(sa.String(32, collation="C"), "postgresql")


def upgrade() -> None:
    op.create_table(
        "campaign_shapes",
        sa.Column("campaign_key", KEY, nullable=False),
        sa.Column("shape_key", KEY, nullable=False),
        sa.ForeignKeyConstraint(["campaign_key"], ["campaigns.key"]),
        sa.ForeignKeyConstraint(["shape_key"], ["shapes.key"]),
        sa.PrimaryKeyConstraint("campaign_key", "shape_key"),
    )
    op.create_table(
        "campaign_uses",
        sa.Column("campaign_key", KEY, nullable=False),
        sa.Column("digest", KEY, nullable=False),
        sa.Column("records", sa.Text(), nullable=False),
        sa.Column("models", sa.LargeBinary(), nullable=False),
        sa.ForeignKeyConstraint(["campaign_key"], ["campaigns.key"]),
        sa.PrimaryKeyConstraint("campaign_key", "digest"),
    )
    op.create_table(
        "deleted_campaigns",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("deleted_at", sa.DateTime(), nullable=False),
        sa.Column("optima", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("id"),
    )
