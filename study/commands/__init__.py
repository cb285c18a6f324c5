"""The typer verbs: parse, call, print. Numerical libraries are imported inside the verbs."""
