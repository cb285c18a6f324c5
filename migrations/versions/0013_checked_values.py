"""The value that was checked against each limit, and the peaks of each reported design by record."""

import json
from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0013"
down_revision = "0012"

KEY = sa.String(32).with_variant(sa.String(32, collation="C"), "postgresql")
MEMBERS = ("bearing", "pier", "foundation", "deck")


def upgrade() -> None:
    is_sqlite = op.get_bind().dialect.name == "sqlite"
    op.add_column("optimum_peaks", sa.Column("checked", sa.Double(), nullable=True))
    fill_checked_values()
    create_tables()
    op.execute(f"CREATE VIEW design_peaks AS {design_peaks(is_sqlite)}")
    # Replacing a view keeps the grants on it, and the users' views that read it.
    for name, query in (
        ("campaign_optima", campaign_optima()),
        ("sweep_settings", sweep_settings(is_sqlite)),
    ):
        if is_sqlite:
            op.execute(f"DROP VIEW {name}")
        op.execute(f"CREATE {'' if is_sqlite else 'OR REPLACE '}VIEW {name} AS {query}")


def fill_checked_values() -> None:
    """From each optimum's stored result, which lists its checks."""
    connection = op.get_bind()
    limited = sa.text("SELECT DISTINCT optimum_key FROM optimum_peaks WHERE allowed IS NOT NULL")
    stored = sa.text("SELECT result FROM optima WHERE key = :key")
    update = sa.text(
        "UPDATE optimum_peaks SET checked = :checked WHERE optimum_key = :key AND response = :name"
    )
    for key in connection.scalars(limited).all():
        result = json.loads(connection.scalar(stored, {"key": key}))
        names = [name for name in result["peaks"] if name in result["limits"]]
        connection.execute(
            update, [{"key": key, "name": name, "checked": checked(result, name)} for name in names]
        )


def checked(result: dict[str, Any], name: str) -> float | None:
    if "limit_checks" not in result:  # release 0.1.0 checked only the nominal peak
        return result["peaks"][name]
    sharing = (name, f"{name}_with_thermal", f"{name}_least_displacement")
    values = [
        check["bound"]
        for check in result["limit_checks"]
        if check["response"] in sharing and check["limit"] == result["limits"][name]
    ]
    return max(values, default=None)


def create_tables() -> None:
    op.create_table(
        "cell_analyses",
        sa.Column("campaign_key", KEY, nullable=False),
        sa.Column("cell", sa.Integer(), autoincrement=False, nullable=False),
        *(sa.Column(name, sa.Text(), nullable=False) for name in ("direction", "demand", "variant")),
        sa.Column("record_number", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("record", sa.Text(), nullable=False),
        sa.Column("analysis_key", KEY, nullable=False),
        sa.Column("peaks", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["campaign_key"], ["campaigns.key"]),
        sa.PrimaryKeyConstraint("campaign_key", "cell", "direction", "demand", "variant", "record_number"),
    )
    op.create_table(
        "cell_responses",
        sa.Column("campaign_key", KEY, nullable=False),
        sa.Column("cell", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("direction", sa.Text(), nullable=False),
        sa.Column("position", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("response", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["campaign_key"], ["campaigns.key"]),
        sa.PrimaryKeyConstraint("campaign_key", "cell", "direction", "position"),
    )


def design_peaks(is_sqlite: bool) -> str:
    if is_sqlite:
        peak = "CAST(json_extract(a.peaks, '$[' || r.position || ']') AS REAL)"
    else:
        peak = "CAST(CAST(a.peaks AS json) ->> r.position AS double precision)"
    return f"""
        SELECT c.id AS campaign_id, a.cell, a.demand, a.variant, a.record_number, a.record, r.response,
               {peak} AS peak, a.analysis_key
        FROM campaigns c
        JOIN cell_analyses a ON a.campaign_key = c.key
        JOIN cell_responses r ON r.campaign_key = c.key AND r.cell = a.cell AND r.direction = a.direction"""


def campaign_optima() -> str:
    def rows_of(member: str) -> str:
        return f"optimum_peaks p WHERE p.optimum_key = o.key AND p.member = '{member}'"

    peaks = [f"(SELECT max(p.peak) FROM {rows_of(member)}) AS {member}_peak" for member in MEMBERS]
    checked_values = [
        f"(SELECT max(p.checked) FROM {rows_of(member)} AND p.allowed = o.{member}_limit) AS {member}_checked"
        for member in MEMBERS
    ]
    return f"""
        SELECT c.id AS campaign_id, c.name, l.cell, o.key AS optimum_key, o.method, o.objective,
               o.repair_weight, o.feasible, o.initial_cost, o.repair_cost, o.total_cost,
               o.bearing_limit, o.pier_limit, o.foundation_limit, o.deck_limit, o.model_key,
               {", ".join(peaks + checked_values)}
        FROM campaigns c
        JOIN cells l ON l.campaign_key = c.key
        JOIN optima o ON o.key = l.optimum_key"""


def sweep_settings(is_sqlite: bool) -> str:
    """`other_settings` is equal in the cells that lie on one line of the grid."""
    text = "t.setting || '=' || coalesce(t.text_value, CAST(t.value AS text))"
    rows = (
        "cell_settings t WHERE t.campaign_key = s.campaign_key AND t.cell = s.cell AND t.setting <> s.setting"
    )
    if is_sqlite:
        others = (
            f"SELECT group_concat(entry, ', ') FROM (SELECT {text} AS entry FROM {rows} ORDER BY t.setting)"
        )
    else:
        others = f"""SELECT string_agg({text}, ', ' ORDER BY t.setting COLLATE "C") FROM {rows}"""
    return f"""
        SELECT c.id AS campaign_id, s.cell, s.setting, s.value, s.text_value,
               coalesce(({others}), '') AS other_settings
        FROM campaigns c JOIN cell_settings s ON s.campaign_key = c.key"""
