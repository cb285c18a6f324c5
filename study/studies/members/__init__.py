"""Members on their own: a pier's capacity, and the cheapest piers and piles."""

VERBS = {
    "section": {
        "run": "section",
        "summary": "section_summary",
        "charts": "section_charts",
        "frame": "section_frame",
        "export": "section_export",
    },
    "catalog": {
        "run": "catalog",
        "summary": "catalog_summary",
        "charts": "catalog_charts",
        "frame": "catalog_frame",
        "export": "catalog_export",
    },
}
