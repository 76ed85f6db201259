"""Letting the name of a parameter say which input it takes, as `sbp` does."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace

from sigman.plugins.parameters import Kind, Parameter
from sigman.plugins.plugin import Plugin

StandardNames = Mapping[tuple[str | None, str], str]  # by the store and the folded name
_ROLES = {"markers": "marker", "marker": "marker", "beats": "beat"}


def folded(name: str) -> str:
    """A name without case or punctuation, so that `pep_lvet` is `PEP/LVET`."""
    return re.sub(r"[\W_]", "", name).casefold()


def standard_names(built_in: Iterable[Plugin]) -> StandardNames:
    return {
        (store, folded(name)): name
        for plugin in built_in
        for name, store in (plugin.results or {}).items()
        if "{" not in name
    }


def with_inputs_by_name(plugin: Plugin, names: StandardNames) -> Plugin:
    """`plugin`, whose sets and tables are found by their names where it says no other way."""
    return replace(plugin, parameters=tuple(_by_name(each, names) for each in plugin.parameters))


def _by_name(parameter: Parameter, names: StandardNames) -> Parameter:
    name, kind = folded(parameter.name), parameter.kind
    if parameter.roles or parameter.standard_name:
        return parameter
    if kind in (Kind.POINTS, Kind.POINT_SETS) and name in _ROLES:
        return replace(parameter, roles=(_ROLES[name],), by_name=True)
    # An optional `b` beside an `a` is any second set, and must not become the B points unasked.
    if kind in (Kind.POINTS, Kind.TABLE) and (parameter.required or name not in ("b", "c", "x")):
        return replace(
            parameter, standard_name=names.get((parameter.store, name), ""), by_name=True
        )
    return parameter
