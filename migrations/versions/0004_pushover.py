"""Capacity curves, and the estimates of pushover campaigns."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"

KEY = sa.String(32).with_variant(sa.String(32, collation="C"), "postgresql")

# Each campaign's curves, once, however many records share them.
_CURVES = """campaigns c
        JOIN (SELECT DISTINCT campaign_key, pattern, pushover_key FROM campaign_pushovers) r
          ON r.campaign_key = c.key"""

VIEWS = {
    "pushover_estimates": """
        SELECT c.id AS campaign_id, r.position AS record_number, r.record, r.pattern, p.period, p.khy,
               p.ductility, p.post_yield_ratio, p.damping, r.demand, p.ultimate_displacement,
               r.within_curve, r.control_displacement, r.pushover_key, r.oscillator_analysis_key,
               r.dynamic_analysis_key
        FROM campaigns c
        JOIN campaign_pushovers r ON r.campaign_key = c.key
        JOIN pushovers p ON p.key = r.pushover_key""",
    "pushover_peaks": """
        SELECT c.id AS campaign_id, r.position AS record_number, r.record, p.response, p.adaptive AS peak,
               p.mass AS mass_peak, p.dynamic AS dynamic_peak,
               p.adaptive / NULLIF(p.dynamic, 0) - 1 AS error, p.mass / NULLIF(p.dynamic, 0) - 1 AS mass_error
        FROM campaigns c
        JOIN campaign_pushovers r ON r.campaign_key = c.key AND r.pattern = 'adaptive'
        JOIN campaign_pushover_peaks p ON p.campaign_key = c.key AND p.position = r.position""",
    "pushover_piers": """
        SELECT c.id AS campaign_id, r.position AS record_number, r.record, p.pier, p.method, p.ductility,
               p.curvature_ductility, p.damage
        FROM campaigns c
        JOIN campaign_pushovers r ON r.campaign_key = c.key AND r.pattern = 'adaptive'
        JOIN campaign_pushover_piers p ON p.campaign_key = c.key AND p.position = r.position""",
    "pushover_curves": f"""
        SELECT c.id AS campaign_id, r.pattern, r.pushover_key, p.point, p.displacement, p.base_shear,
               p.oscillator_displacement, p.oscillator_force
        FROM {_CURVES}
        JOIN pushover_points p ON p.pushover_key = r.pushover_key""",
    "pushover_events": f"""
        SELECT c.id AS campaign_id, r.pattern, r.pushover_key, e.position AS event_number, e.event, e.members,
               e.point, p.displacement, p.base_shear
        FROM {_CURVES}
        JOIN campaign_pushover_events e ON e.campaign_key = c.key AND e.pushover_key = r.pushover_key
        JOIN pushover_points p ON p.pushover_key = r.pushover_key AND p.point = e.point""",
    "pushover_modes": f"""
        SELECT c.id AS campaign_id, r.pushover_key, m.mode, m.period, m.participation, m.sa, m.contribution,
               m.relative_contribution, m.mass_share, m.taken
        FROM {_CURVES}
        JOIN pushover_mode_rows m ON m.pushover_key = r.pushover_key""",
}


def upgrade() -> None:
    create_tables()
    for name, query in VIEWS.items():
        op.execute(f"CREATE VIEW {name} AS {query}")


def create_tables() -> None:
    op.create_table(
        "pushovers",
        sa.Column("key", KEY, nullable=False),
        sa.Column("model_key", KEY, nullable=False),
        sa.Column("pattern", sa.Text(), nullable=False),
        sa.Column("end_event", sa.Text(), nullable=False),
        sa.Column("mass", sa.Double(), nullable=False),
        sa.Column("period", sa.Double(), nullable=False),
        sa.Column("khy", sa.Double(), nullable=False),
        sa.Column("ductility", sa.Double(), nullable=False),
        sa.Column("damping", sa.Double(), nullable=False),
        sa.Column("post_yield_ratio", sa.Double(), nullable=False),
        sa.Column("yield_displacement", sa.Double(), nullable=False),
        sa.Column("yield_force", sa.Double(), nullable=False),
        sa.Column("ultimate_displacement", sa.Double(), nullable=False),
        sa.Column("hashed", sa.Text(), nullable=False),
        sa.Column("result", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["model_key"],
            ["models.key"],
        ),
        sa.PrimaryKeyConstraint("key"),
    )
    op.create_table(
        "pushover_points",
        sa.Column("pushover_key", KEY, nullable=False),
        sa.Column("point", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("displacement", sa.Double(), nullable=False),
        sa.Column("base_shear", sa.Double(), nullable=False),
        sa.Column("oscillator_displacement", sa.Double(), nullable=False),
        sa.Column("oscillator_force", sa.Double(), nullable=False),
        sa.ForeignKeyConstraint(
            ["pushover_key"],
            ["pushovers.key"],
        ),
        sa.PrimaryKeyConstraint("pushover_key", "point"),
    )
    op.create_table(
        "pushover_mode_rows",
        sa.Column("pushover_key", KEY, nullable=False),
        sa.Column("mode", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("period", sa.Double(), nullable=False),
        sa.Column("participation", sa.Double(), nullable=False),
        sa.Column("sa", sa.Double(), nullable=False),
        sa.Column("contribution", sa.Double(), nullable=False),
        sa.Column("relative_contribution", sa.Double(), nullable=False),
        sa.Column("mass_share", sa.Double(), nullable=False),
        sa.Column("taken", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(
            ["pushover_key"],
            ["pushovers.key"],
        ),
        sa.PrimaryKeyConstraint("pushover_key", "mode"),
    )
    op.create_table(
        "campaign_pushovers",
        sa.Column("campaign_key", KEY, nullable=False),
        sa.Column("position", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("pattern", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("record", sa.Text(), nullable=False),
        sa.Column("pushover_key", KEY, nullable=False),
        sa.Column("oscillator_analysis_key", KEY, nullable=False),
        sa.Column("dynamic_analysis_key", KEY, nullable=False),
        sa.Column("demand", sa.Double(), nullable=False),
        sa.Column("within_curve", sa.Boolean(), nullable=False),
        sa.Column("control_displacement", sa.Double(), nullable=True),
        sa.ForeignKeyConstraint(
            ["campaign_key"],
            ["campaigns.key"],
        ),
        sa.ForeignKeyConstraint(
            ["dynamic_analysis_key"],
            ["analyses.key"],
        ),
        sa.ForeignKeyConstraint(
            ["oscillator_analysis_key"],
            ["analyses.key"],
        ),
        sa.ForeignKeyConstraint(
            ["pushover_key"],
            ["pushovers.key"],
        ),
        sa.PrimaryKeyConstraint("campaign_key", "position", "pattern"),
    )
    op.create_table(
        "campaign_pushover_peaks",
        sa.Column("campaign_key", KEY, nullable=False),
        sa.Column("position", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("response", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("adaptive", sa.Double(), nullable=True),
        sa.Column("mass", sa.Double(), nullable=True),
        sa.Column("dynamic", sa.Double(), nullable=False),
        sa.ForeignKeyConstraint(
            ["campaign_key"],
            ["campaigns.key"],
        ),
        sa.PrimaryKeyConstraint("campaign_key", "position", "response"),
    )
    op.create_table(
        "campaign_pushover_piers",
        sa.Column("campaign_key", KEY, nullable=False),
        sa.Column("position", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("pier", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("method", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("ductility", sa.Double(), nullable=True),
        sa.Column("curvature_ductility", sa.Double(), nullable=True),
        sa.Column("damage", sa.Double(), nullable=True),
        sa.ForeignKeyConstraint(
            ["campaign_key"],
            ["campaigns.key"],
        ),
        sa.PrimaryKeyConstraint("campaign_key", "position", "pier", "method"),
    )
    op.create_table(
        "campaign_pushover_events",
        sa.Column("campaign_key", KEY, nullable=False),
        sa.Column("pushover_key", KEY, nullable=False),
        sa.Column("position", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("point", sa.Integer(), nullable=False),
        sa.Column("event", sa.Text(), nullable=False),
        sa.Column("members", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["campaign_key"],
            ["campaigns.key"],
        ),
        sa.ForeignKeyConstraint(
            ["pushover_key"],
            ["pushovers.key"],
        ),
        sa.PrimaryKeyConstraint("campaign_key", "pushover_key", "position"),
    )
