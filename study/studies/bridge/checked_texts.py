"""A checked value and its limit as text. One that has reached its limit is safe to copy as a limit."""

from decimal import MAX_PREC, ROUND_CEILING, Context, Decimal

from study.report.units import shown
from study.structure.responses import shown_unit
from study.studies.bridge.conditions import GOVERNS
from study.studies.bridge.force_tables import amount
from study.studies.bridge.risk_tables import rate

_WITHOUT_NOISE = Context(prec=14)  # 0.07 m is 7.000000000000001 cm
_ROUNDED_UP = Context(prec=MAX_PREC, rounding=ROUND_CEILING)
_RATE_ROUNDED_UP = Context(prec=2, rounding=ROUND_CEILING)


def _number(text: str) -> Decimal:
    return Decimal(text.replace(",", ""))


def amount_rounded_up(response: str, value: float) -> str:
    """With the unit and the digits of `amount`."""
    exact = _WITHOUT_NOISE.create_decimal_from_float(float(shown(value, shown_unit(response))))
    if response == "collapse_rate":
        return rate(float(_RATE_ROUNDED_UP.plus(exact)))
    if not exact.is_finite():
        return amount(response, value)
    return f"{_ROUNDED_UP.quantize(exact, _number(amount(response, value))):,f}"


def checked_text(response: str, checked: float | None, limit: float | None) -> str:
    if checked is None or limit is None or checked < GOVERNS * limit:
        return amount(response, checked)
    return amount_rounded_up(response, checked)


def limit_text_beside(response: str, checked: float | None, limit: float | None) -> str:
    """Rounding must not make a limit that is satisfied look exceeded."""
    text = amount(response, limit)
    if checked is None or limit is None or checked > limit:
        return text
    return max(text, checked_text(response, checked, limit), key=_number)
