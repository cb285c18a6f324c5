"""Analyses, searches, optima and campaigns, and the views that spread out their lists."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

KEY = sa.String(32).with_variant(sa.String(32, collation="C"), "postgresql")


def upgrade() -> None:
    create_tables()
    for name, query in views(op.get_bind().dialect.name).items():
        op.execute(f"CREATE VIEW {name} AS {query}")


def views(dialect: str) -> dict[str, str]:
    def entry(json_list: str, position: str) -> str:
        if dialect == "sqlite":
            return f"CAST(json_extract({json_list}, '$[' || {position} || ']') AS REAL)"
        return f"CAST(CAST({json_list} AS json) ->> {position} AS double precision)"

    def peak_of(member: str) -> str:
        return f"""(SELECT max(p.peak) FROM optimum_peaks p
                    WHERE p.optimum_key = o.key AND p.member = '{member}') AS {member}_peak"""

    return {
        "analysis_peaks": f"""
            SELECT a.key AS analysis_key, a.model_key, a.record_key, r.response,
                   {entry("a.peaks", "r.position")} AS peak
            FROM analyses a
            JOIN models m ON m.key = a.model_key
            JOIN shape_responses r ON r.shape_key = m.shape_key
            WHERE a.status = 'ok'""",
        "model_parameters": f"""
            SELECT m.key AS model_key, s.kind, p.parameter, {entry("m.parameters", "p.position")} AS value
            FROM models m
            JOIN shapes s ON s.key = m.shape_key
            JOIN shape_parameters p ON p.shape_key = m.shape_key""",
        "campaign_optima": f"""
            SELECT c.id AS campaign_id, c.name, l.cell, o.key AS optimum_key, o.method, o.objective,
                   o.repair_weight, o.feasible, o.initial_cost, o.repair_cost, o.total_cost,
                   o.bearing_limit, o.pier_limit, o.foundation_limit, o.deck_limit, o.model_key,
                   {", ".join(peak_of(member) for member in ("bearing", "pier", "foundation", "deck"))}
            FROM campaigns c
            JOIN cells l ON l.campaign_key = c.key
            JOIN optima o ON o.key = l.optimum_key""",
        "sweep_settings": """
            SELECT c.id AS campaign_id, s.cell, s.setting, s.value, s.text_value
            FROM campaigns c JOIN cell_settings s ON s.campaign_key = c.key""",
        "sample_designs": """
            SELECT c.id AS campaign_id, s.design, s.model_key, s.feasible,
                   s.initial_cost, s.repair_cost, s.total_cost
            FROM campaigns c JOIN samples s ON s.campaign_key = c.key""",
        "sample_values": f"""
            SELECT c.id AS campaign_id, s.design, n.name AS variable,
                   {entry("s.variables", "n.position")} AS value
            FROM campaigns c
            JOIN samples s ON s.campaign_key = c.key
            JOIN sample_columns n ON n.campaign_key = c.key AND n.list_name = 'variables'""",
        "sample_peaks": f"""
            SELECT c.id AS campaign_id, s.design, n.name AS response,
                   {entry("s.peaks", "n.position")} AS peak, n.allowed
            FROM campaigns c
            JOIN samples s ON s.campaign_key = c.key
            JOIN sample_columns n ON n.campaign_key = c.key AND n.list_name = 'peaks'
            WHERE s.peaks IS NOT NULL""",
    }


def create_tables() -> None:
    op.create_table(
        "campaigns",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("key", KEY, nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("state", sa.Text(), nullable=False),
        sa.Column("message", sa.Text(), nullable=True),
        sa.Column("stage", sa.Text(), nullable=False),
        sa.Column("progress", sa.Double(), nullable=False),
        sa.Column("computed", sa.BigInteger(), nullable=False),
        sa.Column("reused", sa.BigInteger(), nullable=False),
        sa.Column("host", sa.Text(), nullable=False),
        sa.Column("pid", sa.Integer(), nullable=False),
        sa.Column("started_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.Column("study_file", sa.Text(), nullable=False),
        sa.Column("study", sa.Text(), nullable=False),
        sa.Column("options", sa.Text(), nullable=False),
        sa.Column("result", sa.Text(), nullable=True),
        sa.PrimaryKeyConstraint("id"),
        sa.UniqueConstraint("key"),
    )
    op.create_table(
        "files",
        sa.Column("key", KEY, nullable=False),
        sa.Column("content", sa.LargeBinary(), nullable=False),
        sa.PrimaryKeyConstraint("key"),
    )
    op.create_table(
        "records",
        sa.Column("key", KEY, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("dt", sa.Double(), nullable=False),
        sa.Column("points", sa.Integer(), nullable=False),
        sa.Column("pga", sa.Double(), nullable=False),
        sa.Column("samples", sa.LargeBinary(), nullable=False),
        sa.PrimaryKeyConstraint("key"),
    )
    op.create_table(
        "searches",
        sa.Column("key", KEY, nullable=False),
        sa.Column("designs", sa.Integer(), nullable=False),
        sa.Column("result", sa.Text(), nullable=False),
        sa.Column("visited", sa.LargeBinary(), nullable=False),
        sa.Column("hashed", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("key"),
    )
    op.create_table(
        "shapes",
        sa.Column("key", KEY, nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("hashed", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("key"),
    )
    op.create_table(
        "surrogates",
        sa.Column("key", KEY, nullable=False),
        sa.Column("form", sa.Text(), nullable=False),
        sa.Column("training_designs", sa.Integer(), nullable=False),
        sa.Column("test_designs", sa.Integer(), nullable=False),
        sa.Column("rms_error", sa.Double(), nullable=True),
        sa.Column("worst_error", sa.Double(), nullable=True),
        sa.Column("coefficients", sa.Text(), nullable=False),
        sa.Column("hashed", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("key"),
    )
    op.create_table(
        "campaign_files",
        sa.Column("campaign_key", KEY, nullable=False),
        sa.Column("path", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("file_key", KEY, nullable=False),
        sa.ForeignKeyConstraint(["campaign_key"], ["campaigns.key"]),
        sa.ForeignKeyConstraint(["file_key"], ["files.key"]),
        sa.PrimaryKeyConstraint("campaign_key", "path"),
    )
    op.create_table(
        "cell_settings",
        sa.Column("campaign_key", KEY, nullable=False),
        sa.Column("cell", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("setting", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("value", sa.Double(), nullable=True),
        sa.Column("text_value", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(["campaign_key"], ["campaigns.key"]),
        sa.PrimaryKeyConstraint("campaign_key", "cell", "setting"),
    )
    op.create_table(
        "models",
        sa.Column("key", KEY, nullable=False),
        sa.Column("shape_key", KEY, nullable=False),
        sa.Column("parameters", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["shape_key"], ["shapes.key"]),
        sa.PrimaryKeyConstraint("key"),
    )
    op.create_table(
        "sample_columns",
        sa.Column("campaign_key", KEY, nullable=False),
        sa.Column("list_name", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("position", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("allowed", sa.Double(), nullable=True),
        sa.ForeignKeyConstraint(["campaign_key"], ["campaigns.key"]),
        sa.PrimaryKeyConstraint("campaign_key", "list_name", "position"),
    )
    op.create_table(
        "shape_parameters",
        sa.Column("shape_key", KEY, nullable=False),
        sa.Column("position", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("parameter", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["shape_key"], ["shapes.key"]),
        sa.PrimaryKeyConstraint("shape_key", "position"),
    )
    op.create_table(
        "shape_responses",
        sa.Column("shape_key", KEY, nullable=False),
        sa.Column("position", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("response", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["shape_key"], ["shapes.key"]),
        sa.PrimaryKeyConstraint("shape_key", "position"),
    )
    op.create_table(
        "analyses",
        sa.Column("key", KEY, nullable=False),
        sa.Column("model_key", KEY, nullable=False),
        sa.Column("record_key", KEY, nullable=False),
        sa.Column("parts", sa.Integer(), nullable=False),
        sa.Column("physics_version", sa.Integer(), nullable=False),
        sa.Column("status", sa.Text(), nullable=False),
        sa.Column("reason", sa.Text(), nullable=True),
        sa.Column("peaks", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(["model_key"], ["models.key"]),
        sa.ForeignKeyConstraint(["record_key"], ["records.key"]),
        sa.PrimaryKeyConstraint("key"),
    )
    op.create_table(
        "optima",
        sa.Column("key", KEY, nullable=False),
        sa.Column("method", sa.Text(), nullable=False),
        sa.Column("seed", sa.Integer(), nullable=False),
        sa.Column("objective", sa.Text(), nullable=False),
        sa.Column("repair_weight", sa.Double(), nullable=True),
        sa.Column("feasible", sa.Boolean(), nullable=False),
        sa.Column("initial_cost", sa.Double(), nullable=True),
        sa.Column("repair_cost", sa.Double(), nullable=True),
        sa.Column("total_cost", sa.Double(), nullable=True),
        sa.Column("bearing_limit", sa.Double(), nullable=True),
        sa.Column("pier_limit", sa.Double(), nullable=True),
        sa.Column("foundation_limit", sa.Double(), nullable=True),
        sa.Column("deck_limit", sa.Double(), nullable=True),
        sa.Column("designs", sa.Integer(), nullable=False),
        sa.Column("model_key", KEY, nullable=True),
        sa.Column("result", sa.Text(), nullable=False),
        sa.Column("hashed", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["model_key"], ["models.key"]),
        sa.PrimaryKeyConstraint("key"),
    )
    op.create_table(
        "samples",
        sa.Column("campaign_key", KEY, nullable=False),
        sa.Column("design", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("model_key", KEY, nullable=False),
        sa.Column("feasible", sa.Boolean(), nullable=False),
        sa.Column("initial_cost", sa.Double(), nullable=True),
        sa.Column("repair_cost", sa.Double(), nullable=True),
        sa.Column("total_cost", sa.Double(), nullable=True),
        sa.Column("variables", sa.Text(), nullable=False),
        sa.Column("peaks", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(["campaign_key"], ["campaigns.key"]),
        sa.ForeignKeyConstraint(["model_key"], ["models.key"]),
        sa.PrimaryKeyConstraint("campaign_key", "design"),
    )
    op.create_table(
        "cells",
        sa.Column("campaign_key", KEY, nullable=False),
        sa.Column("cell", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("optimum_key", KEY, nullable=False),
        sa.ForeignKeyConstraint(["campaign_key"], ["campaigns.key"]),
        sa.ForeignKeyConstraint(["optimum_key"], ["optima.key"]),
        sa.PrimaryKeyConstraint("campaign_key", "cell"),
    )
    op.create_table(
        "optimum_peaks",
        sa.Column("optimum_key", KEY, nullable=False),
        sa.Column("response", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("member", sa.Text(), nullable=False),
        sa.Column("peak", sa.Double(), nullable=False),
        sa.Column("allowed", sa.Double(), nullable=True),
        sa.Column("governs", sa.Boolean(), nullable=False),
        sa.Column("damage", sa.Double(), nullable=True),
        sa.ForeignKeyConstraint(["optimum_key"], ["optima.key"]),
        sa.PrimaryKeyConstraint("optimum_key", "response"),
    )
    op.create_table(
        "optimum_values",
        sa.Column("optimum_key", KEY, nullable=False),
        sa.Column("variable", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("value", sa.Double(), nullable=False),
        sa.Column("unit", sa.Text(), nullable=False),
        sa.Column("lower_bound", sa.Double(), nullable=False),
        sa.Column("upper_bound", sa.Double(), nullable=False),
        sa.Column("on_bound", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(["optimum_key"], ["optima.key"]),
        sa.PrimaryKeyConstraint("optimum_key", "variable"),
    )
