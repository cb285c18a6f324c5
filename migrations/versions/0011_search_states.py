"""Searches under way, and a campaign's failures, rate and time left."""

import sqlalchemy as sa
from alembic import op

revision = "0011"
down_revision = "0010"

KEY = sa.String(32).with_variant(sa.String(32, collation="C"), "postgresql")


def upgrade() -> None:
    op.add_column("campaigns", sa.Column("failed", sa.BigInteger(), nullable=True))
    op.add_column("campaigns", sa.Column("rate", sa.Double(), nullable=True))
    op.add_column("campaigns", sa.Column("seconds_left", sa.Double(), nullable=True))
    op.create_table(
        "search_states",
        sa.Column("campaign_key", KEY, nullable=False),
        sa.Column("search_key", KEY, nullable=False),
        sa.Column("state", sa.LargeBinary(), nullable=False),
        sa.ForeignKeyConstraint(["campaign_key"], ["campaigns.key"]),
        sa.PrimaryKeyConstraint("campaign_key", "search_key"),
    )
