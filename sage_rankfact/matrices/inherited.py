"""The methods that the matrix classes inherit from Sage."""

from __future__ import annotations

import re
from collections.abc import Callable
from contextlib import nullcontext
from functools import cache, wraps
from inspect import isroutine
from typing import Any

from ..engine.state import quiet_free_modules


def _staying_in_class(method: Callable, commutative: bool) -> Callable:
    """Return Sage's ``method``, changed only in that the matrices it returns are wrapped."""

    @wraps(method)
    def wrapped(self: Any, *arguments: Any, **options: Any) -> Any:
        with nullcontext() if commutative else quiet_free_modules():
            result = method(self, *arguments, **options)
        return tuple(map(self._like, result)) if type(result) is tuple else self._like(result)

    return wrapped


_OPERATOR = re.compile(
    r"__(call|copy|deepcopy|getitem|invert|mod|neg|pow|truediv|add|mul|sub|iter)__|_(add|sub|[lr]mul)_"
)


@cache
def implementation(cls: Any, native: type) -> type:
    """
    Return the class that derives from ``cls`` and from Sage's class for some ring.

    Sage's compiled methods read the memory of a second operand as if it had their
    own class, so any other base class would crash ``plain.stack(ours)``.
    """
    members: dict[str, Any] = {"_public": cls, "__doc__": cls.__doc__, "__module__": cls.__module__}
    own = {name for base in cls.__mro__ if hasattr(base, "_like") for name in vars(base)}
    for name in dir(native):
        method = getattr(native, name, None)
        if name not in own and (_OPERATOR.fullmatch(name) or name[0] != "_") and isroutine(method):
            members[name] = _staying_in_class(method, cls._commutative)
    return type(cls)(cls.__name__, (cls, native), members)
