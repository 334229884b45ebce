"""A small project with every kind of column, random projects, and a way to compare them."""

from dataclasses import replace

import numpy as np
from hypothesis import strategies as st
from studies import project_of, qualitative, study_of

NAN = np.nan
_AWKWARD = [
    "=1+1",
    "'=1",
    "''-",
    "+",
    "-",
    "@x",
    "NA",
    "007",
    "7",
    "1,234",
    "a;b",
    'a"b',
    "<b>x</b>",
    "_x000D_",
    "#x",
]
TEXTS = st.sampled_from([*_AWKWARD, " a ", "a\tb", "a\r\nb", "\x01"]) | st.text(
    st.characters(exclude_categories=["Cs"], exclude_characters="\0"), max_size=8
)
NUMBERS = st.floats(allow_nan=False, allow_infinity=False)


def cake(copies=1):
    """Four runs, of which the first has its result."""
    study = study_of(
        [{"name": "Flour", "low": 200, "high": 400, "unit": "g"}, qualitative("Oven", "gas", "electric")],
        responses=[{"name": "Taste"}],
        title="Cake",
    )
    points = [[200, 0], [400, 0], [200, 1], [400, 1]] * copies
    return project_of(study, points, Taste=[3.5, NAN, NAN, NAN] * copies)


@st.composite
def projects(draw):
    count = draw(st.integers(1, 6))

    def column(cells):
        return draw(st.lists(cells, min_size=count, max_size=count))

    levels = draw(st.lists(st.sampled_from(_AWKWARD), min_size=2, max_size=4, unique=True))
    study = study_of([{"name": "=Größe (µm)", "low": -1, "high": 1}, qualitative("Kind", *levels)])
    points = np.column_stack([column(NUMBERS), column(st.integers(0, len(levels) - 1))])
    project = project_of(study, points, y=column(NUMBERS | st.just(NAN)))
    worksheet = replace(
        project.worksheet,
        exp_no=np.array(draw(st.permutations(range(3, 3 + count)))),
        exp_name=tuple(column(TEXTS)),
        run_order=np.array(draw(st.permutations(range(1, count + 1)))),
        included=np.array(column(st.booleans())),
        notes=tuple(column(TEXTS)),
        block=draw(st.sampled_from([None, tuple(column(st.sampled_from(["1", "Day 2"])))])),
        extras={"Lot": tuple(column(TEXTS))},
    )
    return replace(project, worksheet=worksheet)


def assert_same_sheet(one, other):
    np.testing.assert_equal(vars(one), vars(other))
