"""Over every ring, each question gets an answer or an error that a user can read."""

import re
from inspect import Parameter, signature

import pytest
from ring_kinds import KINDS, class_for, ring_of

from sage_rankfact import NotFoundError, PresentedModule, TransferMatrix
from sage_rankfact.rings.parsing import generators_of

READABLE = (ValueError, TypeError, NotImplementedError, NotFoundError, ZeroDivisionError)
INTERNAL = re.compile(r"rankfact_\w|with_category|Singular function|object|\b_[A-Za-z]|<class")
QUICK = ("residues", "over complex parameters", "quotient over ZZ", "shifts")


def questions(subject, cls):
    """Yield the methods that the package defines, and that need no argument."""
    ours = [base for base in cls.__mro__ if base.__module__.startswith("sage_rankfact")]
    for name in sorted({name for base in ours for name in vars(base) if name[0] != "_"}):
        method = getattr(subject, name) if callable(getattr(cls, name)) else None
        if method and all(
            p.default is not Parameter.empty or p.kind in (p.VAR_KEYWORD, p.VAR_POSITIONAL)
            for p in signature(method).parameters.values()
        ):
            yield name, method


@pytest.mark.parametrize(
    "kind",
    [kind if kind in QUICK else pytest.param(kind, marks=pytest.mark.long) for kind in KINDS],
)
def test_every_answer_and_error_is_readable(kind):
    cls, ring = class_for(kind), ring_of(kind)
    x, y = [ring(2), ring(3), *generators_of(ring).values()][-2:]
    faults = []
    for rows in ([[x, y]], [[x, 1 + x * y, y]], [[x * y], [y]]):
        A = cls(ring, rows)
        asked = list(questions(A, cls))
        if cls is not TransferMatrix:
            asked += questions(A.presented_module(), PresentedModule)
        for name, method in asked:
            try:
                text = repr(method())
            except Exception as error:
                text = str(error) if isinstance(error, READABLE) else f"object {error!r}"
            if not text or INTERNAL.search(text):
                faults.append(f"{name}: {text[:150]}")
    assert not "\n".join(dict.fromkeys(faults))
