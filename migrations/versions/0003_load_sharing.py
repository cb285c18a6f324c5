"""Load-sharing optima in detail, and their dynamic checks."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"

KEY = sa.String(32).with_variant(sa.String(32, collation="C"), "postgresql")

CELLS = "campaigns c JOIN cells l ON l.campaign_key = c.key"
VIEWS = {
    "share_optima": f"""
        SELECT c.id AS campaign_id, c.name, l.cell, n.text_value AS case_name, l.optimum_key, o.method,
               o.seed, o.feasible, s.coefficient_weight, s.share_weight, s.period, s.khc, s.share_error,
               s.largest_share_error, s.objective_value, s.lower_bound
        FROM {CELLS}
        JOIN optima o ON o.key = l.optimum_key
        JOIN sharing_optima s ON s.optimum_key = l.optimum_key
        LEFT JOIN cell_settings n ON n.campaign_key = c.key AND n.cell = l.cell AND n.setting = 'case'""",
    "share_supports": f"""
        SELECT c.id AS campaign_id, l.cell, s.position, s.support, s.target, s.share, f.dynamic_share,
               s.force, f.dynamic_force, s.stiffness, s.bearing_stiffness, s.pier_stiffness,
               s.foundation_stiffness, s.allowable_ductility, s.khe
        FROM {CELLS}
        JOIN sharing_supports s ON s.optimum_key = l.optimum_key
        LEFT JOIN sharing_forces f
               ON f.campaign_key = c.key AND f.cell = l.cell AND f.position = s.position""",
    "share_margins": f"""
        SELECT c.id AS campaign_id, l.cell, s.support, m.constraint_name, m.demand, m.capacity, m.margin,
               m.met, m.enforced
        FROM {CELLS}
        JOIN sharing_margins m ON m.optimum_key = l.optimum_key
        JOIN sharing_supports s ON s.optimum_key = m.optimum_key AND s.position = m.position""",
    "share_trade_off": f"""
        SELECT c.id AS campaign_id, l.cell, p.point, p.period, p.khc, p.share_error, p.largest_share_error
        FROM {CELLS}
        JOIN sharing_points p ON p.optimum_key = l.optimum_key
        WHERE p.best_fitness IS NULL""",
    "share_generations": f"""
        SELECT c.id AS campaign_id, l.cell, p.point AS generation, p.best_fitness, p.mean_fitness,
               p.feasible_individuals, p.feasible, p.period, p.khc, p.share_error, p.largest_share_error
        FROM {CELLS}
        JOIN sharing_points p ON p.optimum_key = l.optimum_key
        WHERE p.best_fitness IS NOT NULL""",
    "share_points": f"""
        SELECT c.id AS campaign_id, l.cell, p.point, s.support, s.target, p.share
        FROM {CELLS}
        JOIN sharing_point_shares p ON p.optimum_key = l.optimum_key
        JOIN sharing_supports s ON s.optimum_key = p.optimum_key AND s.position = p.position""",
    "share_peaks": """
        SELECT c.id AS campaign_id, p.cell, p.response, p.static_peak, p.peak, p.allowed, p.model_key
        FROM campaigns c JOIN sharing_peaks p ON p.campaign_key = c.key""",
}


def upgrade() -> None:
    create_tables()
    for name, query in VIEWS.items():
        op.execute(f"CREATE VIEW {name} AS {query}")


def create_tables() -> None:
    op.create_table(
        "sharing_optima",
        sa.Column("optimum_key", KEY, nullable=False),
        sa.Column("coefficient_weight", sa.Double(), nullable=False),
        sa.Column("share_weight", sa.Double(), nullable=False),
        sa.Column("period", sa.Double(), nullable=False),
        sa.Column("khc", sa.Double(), nullable=False),
        sa.Column("share_error", sa.Double(), nullable=False),
        sa.Column("largest_share_error", sa.Double(), nullable=False),
        sa.Column("objective_value", sa.Double(), nullable=False),
        sa.Column("lower_bound", sa.Double(), nullable=True),
        sa.ForeignKeyConstraint(["optimum_key"], ["optima.key"]),
        sa.PrimaryKeyConstraint("optimum_key"),
    )
    op.create_table(
        "sharing_supports",
        sa.Column("optimum_key", KEY, nullable=False),
        sa.Column("position", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("support", sa.Text(), nullable=False),
        sa.Column("target", sa.Double(), nullable=False),
        sa.Column("share", sa.Double(), nullable=False),
        sa.Column("stiffness", sa.Double(), nullable=False),
        sa.Column("bearing_stiffness", sa.Double(), nullable=False),
        sa.Column("pier_stiffness", sa.Double(), nullable=True),
        sa.Column("foundation_stiffness", sa.Double(), nullable=True),
        sa.Column("allowable_ductility", sa.Double(), nullable=False),
        sa.Column("khe", sa.Double(), nullable=False),
        sa.Column("force", sa.Double(), nullable=False),
        sa.ForeignKeyConstraint(["optimum_key"], ["optima.key"]),
        sa.PrimaryKeyConstraint("optimum_key", "position"),
    )
    op.create_table(
        "sharing_margins",
        sa.Column("optimum_key", KEY, nullable=False),
        sa.Column("position", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("constraint_name", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("demand", sa.Double(), nullable=False),
        sa.Column("capacity", sa.Double(), nullable=False),
        sa.Column("margin", sa.Double(), nullable=False),
        sa.Column("met", sa.Boolean(), nullable=False),
        sa.Column("enforced", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(["optimum_key"], ["optima.key"]),
        sa.PrimaryKeyConstraint("optimum_key", "position", "constraint_name"),
    )
    op.create_table(
        "sharing_points",
        sa.Column("optimum_key", KEY, nullable=False),
        sa.Column("point", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("period", sa.Double(), nullable=False),
        sa.Column("khc", sa.Double(), nullable=False),
        sa.Column("share_error", sa.Double(), nullable=False),
        sa.Column("largest_share_error", sa.Double(), nullable=False),
        sa.Column("feasible", sa.Boolean(), nullable=False),
        sa.Column("best_fitness", sa.Double(), nullable=True),
        sa.Column("mean_fitness", sa.Double(), nullable=True),
        sa.Column("feasible_individuals", sa.Integer(), nullable=True),
        sa.ForeignKeyConstraint(["optimum_key"], ["optima.key"]),
        sa.PrimaryKeyConstraint("optimum_key", "point"),
    )
    op.create_table(
        "sharing_point_shares",
        sa.Column("optimum_key", KEY, nullable=False),
        sa.Column("point", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("position", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("share", sa.Double(), nullable=False),
        sa.ForeignKeyConstraint(["optimum_key"], ["optima.key"]),
        sa.PrimaryKeyConstraint("optimum_key", "point", "position"),
    )
    op.create_table(
        "sharing_forces",
        sa.Column("campaign_key", KEY, nullable=False),
        sa.Column("cell", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("position", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("dynamic_force", sa.Double(), nullable=False),
        sa.Column("dynamic_share", sa.Double(), nullable=False),
        sa.ForeignKeyConstraint(["campaign_key"], ["campaigns.key"]),
        sa.PrimaryKeyConstraint("campaign_key", "cell", "position"),
    )
    op.create_table(
        "sharing_peaks",
        sa.Column("campaign_key", KEY, nullable=False),
        sa.Column("cell", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("response", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("static_peak", sa.Double(), nullable=False),
        sa.Column("peak", sa.Double(), nullable=False),
        sa.Column("allowed", sa.Double(), nullable=True),
        sa.Column("model_key", KEY, nullable=False),
        sa.ForeignKeyConstraint(["campaign_key"], ["campaigns.key"]),
        sa.ForeignKeyConstraint(["model_key"], ["models.key"]),
        sa.PrimaryKeyConstraint("campaign_key", "cell", "response"),
    )
