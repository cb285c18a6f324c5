"""A site's hazard, its nomogram of recoverability, and a structure checked against that."""

VERBS = {
    "hazard": {
        "run": "hazard",
        "summary": "hazard_summary",
        "charts": "hazard_charts",
        "frame": "hazard_frame",
        "export": "hazard_export",
    },
    "nomogram": {},
    "check": {
        "run": "check",
        "summary": "check_summary",
        "charts": "check_charts",
        "frame": "check_frame",
        "export": "check_export",
    },
}
