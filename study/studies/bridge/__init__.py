"""One bridge: analysed, sampled over its ranges, or optimised."""

VERBS = {
    "analyze": {
        "run": "analyze",
        "summary": "analyze_summary",
        "charts": "analyze_charts",
        "export": "analyze_export",
    },
    "sample": {
        "run": "sample",
        "summary": "sample_summary",
        "charts": "sample_charts",
        "export": "sample_export",
    },
    "optimize": {"run": "optimize"},
}
KEYS = ("cases",)
