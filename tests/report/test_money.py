import pytest

from study.report.blocks import money
from study.studies.bridge.tables import cost_blocks


@pytest.mark.parametrize(
    ("scale", "shown"),
    [(1, ["226,284", "0"]), (1e-3, ["226.284", "0.000"]), (1e-6, ["0.226284", "0.000000"])],
)
def test_a_cost_has_the_digits_of_the_total_beside_it(scale, shown):
    costs = {"initial_cost": 226_284.2 * scale, "repair_cost": 0.006415 * scale}
    result = costs | {"total_cost": sum(costs.values()), "members": {"P1.pier": {"count": 1, **costs}}}
    table, total = cost_blocks(
        result | {"currency": "", "repair_weight": 1, "beyond_ultimate": [], "peaks": {}}
    )
    assert [row[-2:] for row in table.rows] == [shown, shown]
    assert total.text == "Total cost: {0} = initial {0} + repair {1}".format(*shown)


def test_odd_amounts():
    assert [money(-0.2, 5000), money(0, 0), money(None), money(999.97)] == ["0", "0", "-", "1,000"]
