"""Numbers as text, with no more digits than they have earned."""


def significant(value: float | None, digits: int = 6) -> str:
    """With thousands separated, and no exponent at an engineer's sizes."""
    return "-" if value is None else f"{float(f'{value:.{digits}g}'):,.12g}"


def time_unit(seconds: float, names: tuple[str, str, str]) -> tuple[int, str]:
    """The size and name of the one that suits: the second, the minute or the hour."""
    second, minute, hour = names
    return (3600, hour) if seconds > 7200 else (60, minute) if seconds > 120 else (1, second)
