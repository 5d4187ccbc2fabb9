"""An obstruction says so when the variables of its ring were only guessed from formulas."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, wraps
from inspect import isfunction
from typing import Any

from ..errors import ObstructionError

_HINT = "were all read as variables (declare constants with parameters=)"


def _explaining(method: Callable) -> Callable:
    @wraps(method)
    def explained(self: Any, /, *arguments: Any, **options: Any) -> Any:
        try:
            return method(self, *arguments, **options)
        except ObstructionError as error:
            if len(self._guessed) > 1 and _HINT not in str(error):
                error.args = (f"{error}; {', '.join(self._guessed)} {_HINT}",)
            raise

    return explained


@cache
def explaining_guesses(implementation: Any) -> type:
    """Make every method that the package gives to this private class add the hint."""
    seen: set[str] = set()
    for base in implementation.__mro__:
        is_ours = base is not implementation and base.__module__.startswith(__package__)
        for name, member in list(vars(base).items()):
            is_public = name[0] != "_" or name in ("__invert__", "__pow__", "__truediv__")
            if is_ours and is_public and name not in seen and isfunction(member):
                setattr(implementation, name, _explaining(member))
            seen.add(name)
    return implementation
