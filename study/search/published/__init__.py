"""The papers' own methods, which `--method paper` runs. The default search uses none of them."""
