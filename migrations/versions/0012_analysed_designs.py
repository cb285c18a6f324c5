"""Every design that a search analysed in full."""

import sqlalchemy as sa
from alembic import op

revision = "0012"
down_revision = "0011"

KEY = sa.String(32).with_variant(sa.String(32, collation="C"), "postgresql")
FIGURES = ("utilisation", "initial_cost", "repair_cost", "total_cost", "minimised_cost")


def upgrade() -> None:
    op.create_table(
        "optimum_designs",
        sa.Column("optimum_key", KEY, nullable=False),
        sa.Column("design", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("feasible", sa.Boolean(), nullable=False),
        *(sa.Column(name, sa.Double(), nullable=False) for name in FIGURES),
        sa.Column("variables", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["optimum_key"], ["optima.key"]),
        sa.PrimaryKeyConstraint("optimum_key", "design"),
    )
    op.create_table(
        "optimum_variables",
        sa.Column("optimum_key", KEY, nullable=False),
        sa.Column("position", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("variable", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["optimum_key"], ["optima.key"]),
        sa.PrimaryKeyConstraint("optimum_key", "position"),
    )
    designs = """FROM campaigns c
        JOIN cells l ON l.campaign_key = c.key
        JOIN optimum_designs d ON d.optimum_key = l.optimum_key"""
    op.execute(
        f"""CREATE VIEW analysed_designs AS
        SELECT c.id AS campaign_id, l.cell, d.design, d.feasible, d.utilisation,
               d.initial_cost, d.repair_cost, d.total_cost, d.minimised_cost, d.optimum_key
        {designs}"""
    )
    if op.get_bind().dialect.name == "sqlite":
        value = "CAST(json_extract(d.variables, '$[' || v.position || ']') AS REAL)"
    else:
        value = "CAST(CAST(d.variables AS json) ->> v.position AS double precision)"
    op.execute(
        f"""CREATE VIEW analysed_design_values AS
        SELECT c.id AS campaign_id, l.cell, d.design, v.variable, {value} AS value
        {designs}
        JOIN optimum_variables v ON v.optimum_key = d.optimum_key"""
    )
