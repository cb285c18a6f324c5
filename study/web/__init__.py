"""The browser: pages that only read the store, made of the tables and charts of the report."""
