"""One bridge: analysed, sampled over its ranges, or optimised."""

VERBS = {
    "analyze": {"run": "analyze"},
    "sample": {
        "run": "sample",
        "summary": "sample_summary",
        "charts": "sample_charts",
        "frame": "sample_frame",
        "export": "sample_export",
    },
    "optimize": {"run": "optimize"},
}
KEYS = ("cases",)
