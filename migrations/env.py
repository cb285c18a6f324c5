"""Run by study.store.upgrade, which holds the lock and the transaction."""

from alembic import context

from study.store.tables import metadata
from study.store.upgrade import VERSION_TABLE

context.configure(
    connection=context.config.attributes["connection"],
    target_metadata=metadata,
    version_table=VERSION_TABLE,
    render_as_batch=True,
)
context.run_migrations()
