"""Each campaign's bridges over their site's hazard."""

import sqlalchemy as sa
from alembic import op

revision = "0009"
down_revision = "0008"

KEY = sa.String(32).with_variant(sa.String(32, collation="C"), "postgresql")


def numbers(names: str, *, nullable: bool = False) -> list[sa.Column]:
    return [sa.Column(name, sa.Double(), nullable=nullable) for name in names.split()]


def create(table: str, view: str, keys: list[sa.Column], columns: list[sa.Column]) -> None:
    op.create_table(
        table,
        sa.Column("campaign_key", KEY, nullable=False),
        sa.Column("cell", sa.Integer(), autoincrement=False, nullable=False),
        *keys,
        *columns,
        sa.ForeignKeyConstraint(["campaign_key"], ["campaigns.key"]),
        sa.PrimaryKeyConstraint("campaign_key", "cell", *(key.name for key in keys)),
    )
    listed = ", ".join(f"r.{column.name}" for column in (*keys, *columns) if column.name != "position")
    op.execute(
        f"CREATE VIEW {view} AS SELECT c.id AS campaign_id, r.cell, {listed} "
        f"FROM campaigns c JOIN {table} r ON r.campaign_key = c.key"
    )


def upgrade() -> None:
    create(
        "cell_risks",
        "campaign_risks",
        [],
        [
            sa.Column("measure", sa.Text(), nullable=False),
            *numbers(
                "years discount_rate initial_cost annual_loss integration_error life_cycle_cost collapse_rate"
            ),
            *numbers("standard_error equivalent_repair_weight", nullable=True),
        ],
    )
    create(
        "cell_rates",
        "risk_rates",
        [sa.Column("response", sa.Text(), nullable=False)],
        numbers("annual_rate chance")
        + numbers("standard_error median dispersion median_low median_high", nullable=True),
    )
    create(
        "cell_losses", "risk_losses", [sa.Column("member", sa.Text(), nullable=False)], numbers("annual_loss")
    )
    create(
        "cell_levels",
        "risk_levels",
        [sa.Column("position", sa.Integer(), autoincrement=False, nullable=False)],
        numbers("level annual_rate annual_loss collapse_rate"),
    )
