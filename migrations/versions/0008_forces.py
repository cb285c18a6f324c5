"""Forces, strokes, accelerations and residuals: of analyses, and of each campaign's bridges."""

import sqlalchemy as sa
from alembic import op

revision = "0008"
down_revision = "0007"

KEY = sa.String(32).with_variant(sa.String(32, collation="C"), "postgresql")


def upgrade() -> None:
    op.create_table(
        "shape_forces",
        sa.Column("shape_key", KEY, nullable=False),
        sa.Column("position", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("response", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["shape_key"], ["shapes.key"]),
        sa.PrimaryKeyConstraint("shape_key", "position"),
    )
    op.create_table(
        "forces",
        sa.Column("analysis_key", KEY, nullable=False),
        sa.Column("peaks", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(["analysis_key"], ["analyses.key"]),
        sa.PrimaryKeyConstraint("analysis_key"),
    )
    op.create_table(
        "cell_forces",
        sa.Column("campaign_key", KEY, nullable=False),
        sa.Column("cell", sa.Integer(), autoincrement=False, nullable=False),
        *(sa.Column(name, sa.Text(), nullable=False) for name in ("demand", "variant", "response", "unit")),
        sa.Column("peak", sa.Double(), nullable=False),
        sa.Column("standard_error", sa.Double(), nullable=True),
        sa.ForeignKeyConstraint(["campaign_key"], ["campaigns.key"]),
        sa.PrimaryKeyConstraint("campaign_key", "cell", "demand", "variant", "response"),
    )
    entry = "CAST(CAST(f.peaks AS json) ->> r.position AS double precision)"
    if op.get_bind().dialect.name == "sqlite":
        entry = "CAST(json_extract(f.peaks, '$[' || r.position || ']') AS REAL)"
    op.execute(
        f"""CREATE VIEW analysis_forces AS
        SELECT a.key AS analysis_key, a.model_key, a.record_key, r.response, {entry} AS peak
        FROM forces f
        JOIN analyses a ON a.key = f.analysis_key
        JOIN models m ON m.key = a.model_key
        JOIN shape_forces r ON r.shape_key = m.shape_key
        WHERE f.peaks IS NOT NULL"""
    )
    op.execute(
        """CREATE VIEW campaign_forces AS
        SELECT c.id AS campaign_id, f.cell, f.demand, f.variant, f.response, f.unit, f.peak, f.standard_error
        FROM campaigns c JOIN cell_forces f ON f.campaign_key = c.key"""
    )
