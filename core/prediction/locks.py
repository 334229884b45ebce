"""The part of a region that is left when some factors are held at chosen settings."""

from collections.abc import Mapping
from dataclasses import replace

from factorwise.core.messages import InputError, msg
from factorwise.core.region.region import Region, build_region
from factorwise.core.study.expressions import quoted_name, quoted_text
from factorwise.core.study.study import Study


def locked_region(study: Study, locks: Mapping[int, float]) -> Region:
    factors, conditions, settings = list(study.factors), [], []
    for index, setting in locks.items():
        factor = study.factors[index]
        if factor.is_designed:
            value = quoted_text(factor.labels[int(setting)]) if factor.labels else repr(float(setting))
            conditions.append(f"{quoted_name(factor.name)} == {value}")
            settings.append(msg("{name} = {value}", name=factor.name, value=factor.shown(setting)))
            factors[index] = replace(factor, precision=None)
    try:
        return build_region(
            replace(study, factors=tuple(factors), constraints=(*study.constraints, *conditions))
        )
    except InputError as error:
        if error.place[-1:] == ("precision",):
            raise
        message = msg(
            "The ranges and constraints leave no settings with {locks}. Change or release a lock.",
            locks=tuple(settings),
        )
        raise InputError(message, ("optimization", "locked")) from None
