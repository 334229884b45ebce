"""Short ways to state studies and projects in tests."""

import itertools

import numpy as np

from factorwise.core.project.project import Project
from factorwise.core.study.mapping import study_from_mapping
from factorwise.core.worksheet.runs import Runs
from factorwise.core.worksheet.worksheet import new_worksheet


def numeric(names, levels=None, **keys):
    """Factors from -1 to 1, or with the given levels. `names` is a count (A, B, …) or the names."""
    if isinstance(names, int):
        names = [chr(ord("A") + i) if names <= 26 else f"x{i + 1}" for i in range(names)]
    kind = {"low": -1, "high": 1} if levels is None else {"type": "multilevel", "levels": list(levels)}
    return [{"name": name, **kind, **keys} for name in names]


def qualitative(name, *levels):
    return {"name": name, "type": "qualitative", "levels": list(levels)}


def mixture(names, **keys):
    return [{"name": name, "type": "mixture", **keys} for name in names]


def study_of(factors, model="linear", **tables):
    """A checked study with the response y, unless `responses` says otherwise."""
    model = {"type": model} if isinstance(model, str) else model
    return study_from_mapping({"factors": factors, "model": model, "responses": [{"name": "y"}], **tables})


def grid(count, levels=(-1, 1)):
    """A full factorial in standard order: the first factor changes fastest."""
    return np.array(list(itertools.product(levels, repeat=count)), float)[:, ::-1].copy()


def project_of(study, points, block=None, whole_plot=None, **results):
    groups = [None if each is None else np.asarray(each) for each in (block, whole_plot)]
    runs = Runs(np.asarray(points, float), *groups)
    return Project(study=study, worksheet=new_worksheet(study, runs, results=results))
