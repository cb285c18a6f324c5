"""Each response beside its limit, in every variant and under every demand."""

import sqlalchemy as sa
from alembic import op

revision = "0007"
down_revision = "0006"

KEY = sa.String(32).with_variant(sa.String(32, collation="C"), "postgresql")


def upgrade() -> None:
    op.create_table(
        "limit_checks",
        sa.Column("campaign_key", KEY, nullable=False),
        sa.Column("cell", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("unseen", sa.Boolean(), nullable=False),
        *(sa.Column(name, sa.Text(), nullable=False) for name in ("demand", "variant", "response")),
        sa.Column("peak", sa.Double(), nullable=False),
        sa.Column("standard_error", sa.Double(), nullable=True),
        sa.Column("bound", sa.Double(), nullable=False),
        sa.Column("allowed", sa.Double(), nullable=False),
        sa.ForeignKeyConstraint(["campaign_key"], ["campaigns.key"]),
        sa.PrimaryKeyConstraint("campaign_key", "cell", "unseen", "demand", "variant", "response"),
    )
    op.execute(
        """CREATE VIEW limit_uses AS
        SELECT c.id AS campaign_id, k.cell, k.unseen, k.demand, k.variant, k.response, k.peak,
               k.standard_error, k.bound, k.allowed, k.bound / k.allowed AS limit_use
        FROM campaigns c JOIN limit_checks k ON k.campaign_key = c.key"""
    )
