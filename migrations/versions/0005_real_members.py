"""Pier capacities, catalogues, and the real members and pile checks of optima."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"

KEY = sa.String(32).with_variant(sa.String(32, collation="C"), "postgresql")

VIEWS = {
    "pier_capacities": """
        SELECT c.id AS campaign_id, s.pier, s.direction, s.description, s.height, s.axial_load,
               s.yield_moment, s.yield_displacement, s.ultimate_displacement, s.allowable_ductility,
               s.ultimate_strength, s.shear_capacity, s.failure_mode
        FROM campaigns c JOIN section_results s ON s.campaign_key = c.key""",
    "catalog_members": """
        SELECT c.id AS campaign_id, e.member, e.entry, e.description, e.cheapest, e.cost, e.yield_moment,
               e.yield_displacement, e.ultimate_displacement, e.rocking, e.sway, e.coupling, e.weight
        FROM campaigns c JOIN catalog_entries e ON e.campaign_key = c.key""",
}


def upgrade() -> None:
    create_tables()
    for name, query in VIEWS.items():
        op.execute(f"CREATE VIEW {name} AS {query}")


def create_tables() -> None:
    op.create_table(
        "section_results",
        sa.Column("campaign_key", KEY, nullable=False),
        sa.Column("pier", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("direction", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("description", sa.Text(), nullable=False),
        sa.Column("height", sa.Double(), nullable=False),
        sa.Column("axial_load", sa.Double(), nullable=False),
        sa.Column("yield_moment", sa.Double(), nullable=False),
        sa.Column("yield_displacement", sa.Double(), nullable=False),
        sa.Column("ultimate_displacement", sa.Double(), nullable=False),
        sa.Column("allowable_ductility", sa.Double(), nullable=False),
        sa.Column("ultimate_strength", sa.Double(), nullable=False),
        sa.Column("shear_capacity", sa.Double(), nullable=False),
        sa.Column("failure_mode", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["campaign_key"],
            ["campaigns.key"],
        ),
        sa.PrimaryKeyConstraint("campaign_key", "pier", "direction"),
    )
    op.create_table(
        "catalog_entries",
        sa.Column("campaign_key", KEY, nullable=False),
        sa.Column("member", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("entry", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("description", sa.Text(), nullable=False),
        sa.Column("cheapest", sa.Boolean(), nullable=False),
        sa.Column("cost", sa.Double(), nullable=False),
        sa.Column("yield_moment", sa.Double(), nullable=True),
        sa.Column("yield_displacement", sa.Double(), nullable=True),
        sa.Column("ultimate_displacement", sa.Double(), nullable=True),
        sa.Column("rocking", sa.Double(), nullable=True),
        sa.Column("sway", sa.Double(), nullable=True),
        sa.Column("coupling", sa.Double(), nullable=True),
        sa.Column("weight", sa.Double(), nullable=True),
        sa.ForeignKeyConstraint(
            ["campaign_key"],
            ["campaigns.key"],
        ),
        sa.PrimaryKeyConstraint("campaign_key", "member", "entry"),
    )
    op.create_table(
        "optimum_members",
        sa.Column("optimum_key", KEY, nullable=False),
        sa.Column("member", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("description", sa.Text(), nullable=False),
        sa.Column("cost", sa.Double(), nullable=False),
        sa.ForeignKeyConstraint(
            ["optimum_key"],
            ["optima.key"],
        ),
        sa.PrimaryKeyConstraint("optimum_key", "member"),
    )
    op.create_table(
        "optimum_pile_checks",
        sa.Column("optimum_key", KEY, nullable=False),
        sa.Column("support", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("direction", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("yield_coefficient", sa.Double(), nullable=False),
        sa.Column("pier_coefficient", sa.Double(), nullable=False),
        sa.Column("design_coefficient", sa.Double(), nullable=False),
        sa.Column("ductility", sa.Double(), nullable=False),
        sa.Column("displacement", sa.Double(), nullable=False),
        sa.Column("rotation", sa.Double(), nullable=False),
        sa.Column("utilisation", sa.Double(), nullable=False),
        sa.Column("passed", sa.Boolean(), nullable=False),
        sa.Column("verdict", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["optimum_key"],
            ["optima.key"],
        ),
        sa.PrimaryKeyConstraint("optimum_key", "support", "direction"),
    )
