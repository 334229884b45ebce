from dataclasses import replace

import numpy as np
import pytest
from projects import NAN, cake

from factorwise.core.messages import InputError
from factorwise.core.project.changes import (
    extra_as_groups,
    with_new_run_order,
    with_response,
    without_response,
)
from factorwise.core.project.entering import pasted_decimal
from factorwise.core.study.responses import Response


def test_a_new_order_keeps_made_runs_first_and_whole_plots_together():
    project = cake(2)
    sheet = replace(
        project.worksheet,
        whole_plot=tuple("aabbccdd"),
        results={"Taste": np.array([1, 2, NAN, 3, *[NAN] * 4])},
    )
    orders = {
        tuple(with_new_run_order(project.study, sheet, np.random.default_rng(seed)).run_order)
        for seed in range(60)
    }
    assert {order[:4] for order in orders} == {(1, 2, 4, 3)}
    # Two plots of two runs are left, which can be ordered in 2 * 2 * 2 ways.
    assert len(orders) == 8 and all(set(order[4:6]) in ({5, 6}, {7, 8}) for order in orders)


def test_an_imported_column_becomes_a_response_or_the_whole_plots():
    project = cake()
    project = replace(
        project,
        worksheet=replace(project.worksheet, extras={"Mass": ("1,5", "NA", "2", ""), "Day": tuple("aabb")}),
    )
    added = with_response(project, Response(name="Mass"))
    np.testing.assert_equal(added.worksheet.results["Mass"], [1.5, NAN, 2, NAN])
    grouped = extra_as_groups(added.study, added.worksheet, "Day", "Whole Plot")
    assert (grouped.whole_plot, grouped.extras) == (tuple("aabb"), {})
    assert list(without_response(added, "Taste").worksheet.results) == ["Mass"]
    with pytest.raises(InputError, match="Exp No 1, Day: 'a' is not a number"):
        with_response(project, Response(name="Day"))


@pytest.mark.parametrize(
    ("cells", "mark"),
    [(["1.234"], "."), (["1,234", "2,5"], ","), (["1,234"], None), (["1.234", "2,5"], None)],
)
def test_the_decimal_mark_of_pasted_numbers(cells, mark):
    assert pasted_decimal(cells, ".")[0] == mark
