"""A pier's edition, tension strain, greatest moment and warnings. Rows from before have NULL."""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"

LIMIT = {"edition": sa.Text, "tension_strain": sa.Double}
COLUMNS = {
    "section_results": LIMIT
    | {"peak_moment": sa.Double, "failure_mode_at_peak": sa.Text, "warnings": sa.Text},
    "catalog_entries": LIMIT,
    "optimum_members": LIMIT | {"warnings": sa.Text},
}
VIEWS = {
    "pier_capacities": """
        SELECT c.id AS campaign_id, s.pier, s.direction, s.description, s.height, s.axial_load,
               s.yield_moment, s.yield_displacement, s.ultimate_displacement, s.allowable_ductility,
               s.ultimate_strength, s.shear_capacity, s.failure_mode,
               s.edition, s.tension_strain, s.peak_moment, s.failure_mode_at_peak, s.warnings
        FROM campaigns c JOIN section_results s ON s.campaign_key = c.key""",
    "catalog_members": """
        SELECT c.id AS campaign_id, e.member, e.entry, e.description, e.cheapest, e.cost, e.yield_moment,
               e.yield_displacement, e.ultimate_displacement, e.rocking, e.sway, e.coupling, e.weight,
               e.edition, e.tension_strain
        FROM campaigns c JOIN catalog_entries e ON e.campaign_key = c.key""",
}


def upgrade() -> None:
    for table, columns in COLUMNS.items():
        for name, kind in columns.items():
            op.add_column(table, sa.Column(name, kind(), nullable=True))
    for name, query in VIEWS.items():
        # Replaced in place on PostgreSQL, where a user's own views and grants may rest on it.
        if op.get_bind().dialect.name == "postgresql":
            op.execute(f"CREATE OR REPLACE VIEW {name} AS {query}")
        else:
            op.execute(f"DROP VIEW {name}")
            op.execute(f"CREATE VIEW {name} AS {query}")
