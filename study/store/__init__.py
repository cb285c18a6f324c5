"""The database: tables, keys, views and upgrades."""
