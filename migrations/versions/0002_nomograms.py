"""Hazard, waves with probabilities, nomograms and checks."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

KEY = sa.String(32).with_variant(sa.String(32, collation="C"), "postgresql")

VIEWS = {
    "hazard_levels": """
        SELECT c.id AS campaign_id, l.site, l.measure, l.years, l.level, l.exceedance, l.edge,
               l.edge_exceedance, l.probability
        FROM campaigns c JOIN site_levels l ON l.campaign_key = c.key""",
    "hazard_shares": """
        SELECT c.id AS campaign_id, l.site, l.level, s.source, s.share, s.magnitude, s.distance_km, s.deep,
               s.waves
        FROM campaigns c
        JOIN site_levels l ON l.campaign_key = c.key
        JOIN site_shares s ON s.campaign_key = c.key AND s.site = l.site AND s.position = l.position""",
    "hazard_waves": """
        SELECT c.id AS campaign_id, s.site, s.wave, s.level, s.source, s.probability, w.input_pga,
               w.input_pgv, w.misfit, w.surface_pga, w.surface_pgv, w.peak_strain, w.converged, s.wave_key,
               w.record_key
        FROM campaigns c
        JOIN site_waves s ON s.campaign_key = c.key
        JOIN waves w ON w.key = s.wave_key""",
    "nomograms": """
        SELECT c.id AS campaign_id, o.site, o.period, o.ductility, o.khy, o.total_cost, o.initial_cost,
               o.expected_loss, o.band_low, o.band_high, o.scatter_low, o.scatter_high, o.cost_error, o.edge,
               o.extrapolated, o.level2_khy, o.optimum_key
        FROM campaigns c JOIN site_optima o ON o.campaign_key = c.key""",
    "nomogram_costs": """
        SELECT c.id AS campaign_id, o.site, o.period, o.ductility, s.khy,
               s.initial_cost + s.expected_loss AS total_cost, s.initial_cost, s.expected_loss, s.cost_error,
               s.damage1, s.damage2, s.damage3, s.damage4
        FROM campaigns c
        JOIN site_optima o ON o.campaign_key = c.key
        JOIN site_costs s ON s.campaign_key = c.key AND s.point = o.point""",
    "checks": """
        SELECT c.id AS campaign_id, c.name, n.id AS nomogram_id, p.id AS pushover_id, s.site, s.period, s.khy,
               s.ductility, s.level2_ductility, s.allowed_ductility, s.demanded_ductility, s.bound, s.passed
        FROM campaigns c
        JOIN site_checks s ON s.campaign_key = c.key
        JOIN campaigns n ON n.key = s.nomogram_key
        LEFT JOIN campaigns p ON p.key = s.pushover_key""",
}


def upgrade() -> None:
    create_tables()
    for name, query in VIEWS.items():
        op.execute(f"CREATE VIEW {name} AS {query}")


def create_tables() -> None:
    op.create_table(
        "site_checks",
        sa.Column("campaign_key", KEY, nullable=False),
        sa.Column("nomogram_key", KEY, nullable=False),
        sa.Column("pushover_key", KEY, nullable=True),
        sa.Column("site", sa.Text(), nullable=False),
        sa.Column("period", sa.Double(), nullable=False),
        sa.Column("khy", sa.Double(), nullable=False),
        sa.Column("ductility", sa.Double(), nullable=False),
        sa.Column("level2_ductility", sa.Double(), nullable=False),
        sa.Column("allowed_ductility", sa.Double(), nullable=False),
        sa.Column("demanded_ductility", sa.Double(), nullable=False),
        sa.Column("bound", sa.Text(), nullable=True),
        sa.Column("passed", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(["campaign_key"], ["campaigns.key"]),
        sa.ForeignKeyConstraint(["nomogram_key"], ["campaigns.key"]),
        sa.ForeignKeyConstraint(["pushover_key"], ["campaigns.key"]),
        sa.PrimaryKeyConstraint("campaign_key"),
    )
    op.create_table(
        "site_costs",
        sa.Column("campaign_key", KEY, nullable=False),
        sa.Column("point", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("position", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("khy", sa.Double(), nullable=False),
        sa.Column("initial_cost", sa.Double(), nullable=False),
        sa.Column("expected_loss", sa.Double(), nullable=False),
        sa.Column("cost_error", sa.Double(), nullable=True),
        sa.Column("damage1", sa.Double(), nullable=False),
        sa.Column("damage2", sa.Double(), nullable=False),
        sa.Column("damage3", sa.Double(), nullable=False),
        sa.Column("damage4", sa.Double(), nullable=False),
        sa.ForeignKeyConstraint(["campaign_key"], ["campaigns.key"]),
        sa.PrimaryKeyConstraint("campaign_key", "point", "position"),
    )
    op.create_table(
        "site_levels",
        sa.Column("campaign_key", KEY, nullable=False),
        sa.Column("site", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("position", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("measure", sa.Text(), nullable=False),
        sa.Column("years", sa.Double(), nullable=False),
        sa.Column("level", sa.Double(), nullable=False),
        sa.Column("exceedance", sa.Double(), nullable=False),
        sa.Column("edge", sa.Double(), nullable=False),
        sa.Column("edge_exceedance", sa.Double(), nullable=False),
        sa.Column("probability", sa.Double(), nullable=False),
        sa.ForeignKeyConstraint(["campaign_key"], ["campaigns.key"]),
        sa.PrimaryKeyConstraint("campaign_key", "site", "position"),
    )
    op.create_table(
        "site_shares",
        sa.Column("campaign_key", KEY, nullable=False),
        sa.Column("site", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("position", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("source", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("share", sa.Double(), nullable=False),
        sa.Column("magnitude", sa.Double(), nullable=False),
        sa.Column("distance_km", sa.Double(), nullable=False),
        sa.Column("deep", sa.Boolean(), nullable=False),
        sa.Column("waves", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(["campaign_key"], ["campaigns.key"]),
        sa.PrimaryKeyConstraint("campaign_key", "site", "position", "source"),
    )
    op.create_table(
        "waves",
        sa.Column("key", KEY, nullable=False),
        sa.Column("record_key", KEY, nullable=False),
        sa.Column("input_pga", sa.Double(), nullable=False),
        sa.Column("input_pgv", sa.Double(), nullable=False),
        sa.Column("misfit", sa.Double(), nullable=True),
        sa.Column("surface_pga", sa.Double(), nullable=False),
        sa.Column("surface_pgv", sa.Double(), nullable=False),
        sa.Column("peak_strain", sa.Double(), nullable=True),
        sa.Column("converged", sa.Boolean(), nullable=False),
        sa.Column("hashed", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["record_key"], ["records.key"]),
        sa.PrimaryKeyConstraint("key"),
    )
    op.create_table(
        "site_waves",
        sa.Column("campaign_key", KEY, nullable=False),
        sa.Column("site", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("wave", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("level", sa.Double(), nullable=True),
        sa.Column("source", sa.Text(), nullable=False),
        sa.Column("probability", sa.Double(), nullable=False),
        sa.Column("wave_key", KEY, nullable=False),
        sa.ForeignKeyConstraint(["campaign_key"], ["campaigns.key"]),
        sa.ForeignKeyConstraint(["wave_key"], ["waves.key"]),
        sa.PrimaryKeyConstraint("campaign_key", "site", "wave"),
    )
    op.create_table(
        "site_optima",
        sa.Column("campaign_key", KEY, nullable=False),
        sa.Column("point", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("site", sa.Text(), nullable=False),
        sa.Column("period", sa.Double(), nullable=False),
        sa.Column("ductility", sa.Double(), nullable=False),
        sa.Column("khy", sa.Double(), nullable=False),
        sa.Column("total_cost", sa.Double(), nullable=False),
        sa.Column("initial_cost", sa.Double(), nullable=False),
        sa.Column("expected_loss", sa.Double(), nullable=False),
        sa.Column("band_low", sa.Double(), nullable=False),
        sa.Column("band_high", sa.Double(), nullable=False),
        sa.Column("scatter_low", sa.Double(), nullable=True),
        sa.Column("scatter_high", sa.Double(), nullable=True),
        sa.Column("cost_error", sa.Double(), nullable=True),
        sa.Column("edge", sa.Text(), nullable=True),
        sa.Column("extrapolated", sa.Boolean(), nullable=False),
        sa.Column("level2_khy", sa.Double(), nullable=True),
        sa.Column("optimum_key", KEY, nullable=False),
        sa.ForeignKeyConstraint(["campaign_key"], ["campaigns.key"]),
        sa.ForeignKeyConstraint(["optimum_key"], ["optima.key"]),
        sa.PrimaryKeyConstraint("campaign_key", "point"),
    )
