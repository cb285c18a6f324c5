"""Limits on the size of input. Each is far above real use, so that a slip is refused quickly and clearly."""

FILE_BYTES = 64 * 2**20  # a five-minute, three-component record is under 1 MB
WORKBOOK_BYTES = 256 * 2**20  # an xlsx file, once unpacked
HEADER_LINES = 1_000  # before a table's first row of numbers; ESM has 64
TABLE_VALUES = 8_000_000
TABLE_ROWS = 1_000_010  # the longest record, and a few lines beside it
RECORD_POINTS = 1_000_000  # 83 minutes at 200 Hz
WAVE_POINTS = 100_000  # of a generated wave
SPECTRUM_PERIODS = 10_000
FORMULA_LENGTH = 1_000  # characters
FORMULA_DEPTH = 50
SUPPORTS = 100
GRID_CELLS = 10_000
ANALYSIS_STEPS = 20_000_000  # once each step of the record is cut into parts
SAMPLE_DESIGNS = 2_000_000
VARIABLES = 400
EFFORT = 100
