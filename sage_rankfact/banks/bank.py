"""The public face of filter banks."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import product
from math import prod
from typing import Any

from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing
from sage.rings.qqbar import QQbar
from sage.structure.element import Matrix, RingElement, Vector

from .. import _display as display
from .._boundary import public, warn
from .._picture import Picture
from .._storage import Storable, class_of
from .._wrapping import constant_matrix, wrapped
from ..engine.backends import from_rows, rows_of
from ..engine.kinds import has_variables, is_laurent_ring, is_polynomial_ring
from ..engine.products import product as laurent_product
from ..engine.terms import Exponents, polynomial_of, terms_of
from ..errors import ObstructionError, verify
from ..rings.reading import is_inexact, leaves, shortest_decimal, standardized
from . import arrays
from .design import PRECISION, completed_bank, is_high_pass
from .lattice import Lattice
from .separable import filters_of_the_axes, ratio, tensor

#: A bank warns if it may amplify errors of rounding by more than this.
ILL_CONDITIONED = 10**6


class FilterBank(Storable, display.Typeset):
    r"""
    Filters with perfect reconstruction, from :func:`filter_bank`.

    The lists ``analysis`` and ``synthesis`` have a Laurent polynomial for each channel, and
    ``dilation`` is the matrix `M`. A channel is the convolution with an analysis filter, at the points
    `M k`. Put back there and convolved with the synthesis filters, the channels sum to the signal.

    EXAMPLES::

        sage: from sage_rankfact import filter_bank
        sage: bank = filter_bank([[1, 1]]); bank
        Filter bank with 2 channels in dimension 1
        sage: bank.analysis, bank.synthesis
        ([1 + z, -1 + z], [1/2*z^-1 + 1/2, 1/2*z^-1 - 1/2])
    """

    _kind = "filter bank"

    def __init__(
        self,
        analysis: Sequence[RingElement],
        synthesis: Sequence[RingElement],
        dilation: Matrix,
        factors: Sequence[FilterBank] = (),
    ) -> None:
        self.analysis, self.synthesis, self.dilation = list(analysis), list(synthesis), dilation
        self._lattice, self._factors = Lattice(dilation), list(factors)

    def _state(self) -> dict[str, Any]:
        state = {name: getattr(self, name) for name in ("analysis", "synthesis", "dilation")}
        return {**state, "factors": self._factors}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, FilterBank) and self._state() == other._state()

    def _repr_(self) -> str:
        channels = display.count(len(self.analysis), "channel")
        return f"Filter bank with {channels} in dimension {self._lattice.dimension}"

    def _latex_(self) -> str:
        return display.latex_lines(
            f"{letter}_{{{i}}} = {display.brief_latex(f)}"
            for letter, filters in (("h", self.analysis), ("g", self.synthesis))
            for i, f in enumerate(filters)
        )

    @cached_property
    def _taps(self) -> list[list[arrays.Taps]]:
        return [list(map(arrays.floats, filters)) for filters in (self.analysis, self.synthesis)]

    def _axes(self) -> list[FilterBank]:
        """Return the banks in one dimension of which this is the product, if it is one."""
        return [self] if self._lattice.dimension == 1 else self._factors

    @cached_property
    def _choices(self) -> list[tuple[tuple[int, ...], Any]]:
        """For each channel, its channel along each axis, and the number that their product lacks."""
        ring, filters = self.analysis[0].parent(), [bank.analysis for bank in self._axes()]
        choices = zip(product(*(range(len(axis)) for axis in filters)), product(*filters))
        products = {choice: tensor(factors, ring) for choice, factors in choices}
        return [
            next(
                (choice, sum(arrays.floats(ring(c)).values()))
                for choice, g in products.items()
                if (c := ratio(h, g))
            )
            for h in self.analysis
        ]

    def _blocks(self, shape: Sequence[int]) -> Iterator[tuple[tuple[slice, ...], Any]]:
        for choice, c in self._choices:
            yield tuple(slice(i * n, (i + 1) * n) for i, n in zip(choice, shape)), c

    def polyphase_matrix(self) -> Matrix:
        r"""
        Return the invertible matrix whose rows are the polyphase components of the analysis filters.

        EXAMPLES::

            sage: from sage_rankfact import filter_bank
            sage: filter_bank([[1, 1]]).polyphase_matrix()
            [ 1  1]
            [-1  1]
        """
        rows = list(map(self._lattice.components, self.analysis))
        return wrapped(from_rows(self.analysis[0].parent(), rows, len(rows)))

    def lifting_steps(self) -> Any:
        r"""
        Return the :meth:`~PolynomialMatrix.elementary_factorization` of the polyphase matrix.

        EXAMPLES::

            sage: from sage_rankfact import filter_bank
            sage: len(filter_bank([[-1, 2, 6, 2, -1]]).lifting_steps().factors)
            2
        """
        return self.polyphase_matrix().elementary_factorization()

    def analyze(self, array: Any) -> list[Any]:
        r"""
        Return the channels of a periodic array, as a list of NumPy arrays.

        The period along each axis must be a vector of the lattice. If `M` is not diagonal, a channel
        is indexed by the triangular basis of the lattice.

        EXAMPLES::

            sage: from sage_rankfact import filter_bank
            sage: [channel.tolist() for channel in filter_bank([[1, 1]]).analyze([1, 2, 4, 8])]
            [[9.0, 6.0], [7.0, -2.0]]
        """
        shape = self._lattice.channel_shape((array := _numerical(array)).shape)
        if not (axes := self._axes()):
            return arrays.analyzed(array, self._taps[0], self._lattice)
        matrices = [arrays.sampling_matrix(b._taps[0], n, 1) for b, n in zip(axes, array.shape)]
        whole = arrays.along_axes(matrices, array)
        return [whole[block] if c == 1 else c * whole[block] for block, c in self._blocks(shape)]

    def synthesize(self, channels: Any) -> Any:
        r"""
        Return the periodic array that has these channels.

        EXAMPLES::

            sage: from sage_rankfact import filter_bank
            sage: filter_bank([[1, 1]]).synthesize([[9, 6], [7, -2]]).tolist()
            [1.0, 2.0, 4.0, 8.0]
        """
        import numpy as np

        channels, lattice = list(map(_numerical, channels)), self._lattice
        shapes = {channel.shape for channel in channels}
        if len(channels) != len(self.analysis) or [len(s) for s in shapes] != [lattice.dimension]:
            raise ValueError(
                f"expected {len(self.analysis)} channels of one shape in dimension {lattice.dimension}"
            )
        shape = [n * int(k) for n, k in zip(channels[0].shape, lattice.basis.diagonal())]
        lattice.channel_shape(shape)
        if not (axes := self._axes()):
            return arrays.synthesized(channels, self._taps[1], lattice)
        kind = np.result_type(*{c.dtype for c in channels}, *{type(c) for _, c in self._choices})
        whole = np.empty(shape[::-1], kind).T
        for (block, c), channel in zip(self._blocks(channels[0].shape), channels):
            whole[block] = channel if c == 1 else channel / c
        matrices = [
            arrays.sampling_matrix(b._taps[1], n, -1).T.tocsr() for b, n in zip(axes, shape)
        ]
        return arrays.along_axes(matrices[::-1], whole.T).T

    def plot(self) -> ResponsePlot:
        r"""
        Return a picture of the frequency responses of the analysis filters, in one or two dimensions.

        EXAMPLES::

            sage: from sage_rankfact import filter_bank
            sage: filter_bank([[1, 2, 1]]).plot()
            Plot of the frequency responses of 2 filters
        """
        if self._lattice.dimension > 2:
            raise NotImplementedError("frequency responses are drawn in one and two dimensions")
        return ResponsePlot(self)

    def to_pywavelets(self, name: str = "bank") -> Any:
        r"""
        Return a bank with two real channels in one dimension as a ``Wavelet`` of PyWavelets.

        EXAMPLES::

            sage: from sage_rankfact import filter_bank
            sage: filter_bank([[1, 1]]).to_pywavelets().dec_lo  # optional - pywavelets
            [1.0, 1.0]
        """
        taps = [c for side in self._taps for h in side for c in h.values()]
        if (
            abs(self.dilation[0, 0]) != 2
            or self._lattice.dimension > 1
            or complex in map(type, taps)
        ):
            raise ValueError("PyWavelets takes two real channels in one dimension")
        try:
            from pywt import Wavelet
        except ImportError:
            raise NotImplementedError(
                "to_pywavelets needs PyWavelets: pip install PyWavelets"
            ) from None
        # The synthesis filters lie in the mirror image of the window of the analysis filters.
        places = [sign * k for sign, side in zip((1, -1), self._taps) for h in side for (k,) in h]
        low = min(places)
        window = range(low, max(places) + 1 + (max(places) + 1 - low) % 2)
        filters = [
            [h.get((sign * k,), 0.0) for k in window[::sign]]
            for sign, side in zip((1, -1), self._taps)
            for h in side
        ]
        return Wavelet(name, filter_bank=filters)


class ResponsePlot(Picture):
    """The sizes of the frequency responses of a bank."""

    _kind = "response plot"
    _figure = {"figsize": (8, 3.5), "constrained_layout": True}

    def __init__(self, bank: FilterBank) -> None:
        self._bank = bank

    def _state(self) -> dict[str, Any]:
        return {"bank": self._bank}

    def _repr_(self) -> str:
        return f"Plot of the frequency responses of {len(self._bank.analysis)} filters"

    def _draw(self, figure: Any) -> None:
        import numpy as np

        filters, grid = self._bank.analysis, np.linspace(-1, 1, 129)
        if self._bank.dilation.nrows() == 1:
            axes = figure.add_subplot(xlabel=r"frequency / $\pi$", ylabel="gain")
            for i, h in enumerate(filters):
                axes.plot(grid, abs(arrays.response(h, [np.pi * grid])), label=f"channel {i}")
            axes.legend()
            return
        plane = np.pi * np.array(np.meshgrid(grid, grid))
        for i, h in enumerate(filters):
            axes = figure.add_subplot(-(-len(filters) // 4), min(len(filters), 4), i + 1)
            axes.imshow(abs(arrays.response(h, plane)), extent=(-1, 1, -1, 1), origin="lower")
            axes.set_title(f"channel {i}")


def _numerical(array: Any) -> Any:
    import numpy as np

    return np.asarray(array, complex if np.iscomplexobj(array) else float)


def _taps(value: Any, place: Exponents = ()) -> dict[Exponents, Any]:
    """Return the entries of nested lists by their indices."""
    if isinstance(value, Matrix):
        value = list(map(list, value.rows()))
    if not isinstance(
        value := standardized(list(value) if isinstance(value, Vector) else value), list
    ):
        return {place: shortest_decimal(value)}
    return {e: c for k, item in enumerate(value) for e, c in _taps(item, (*place, k)).items()}


def _is_formula(value: Any) -> bool:
    return (
        isinstance(value, str) or isinstance(value, RingElement) and has_variables(value.parent())
    )


def _read_filters(given: list[Any]) -> list[RingElement]:
    if not given:
        raise ValueError("a bank needs a filter")
    if all(map(_is_formula, given)):
        row = class_of("polynomial matrix")([given])
        if not (is_laurent_ring(home := row.base_ring()) or is_polynomial_ring(home)):
            raise TypeError(f"a filter is a Laurent polynomial, not an element of {home}")
        K, names, tables = home.base_ring(), home.variable_names(), list(map(terms_of, row.list()))
    else:
        tables = list(map(_taps, given))
        if len(depths := {len(e) for table in tables for e in table}) != 1 or 0 in depths:
            raise ValueError("the filters are a list of arrays of one dimension, as in [[1, 2, 1]]")
        numbers = constant_matrix([[c for table in tables for c in table.values()]])
        K, values, d = numbers.base_ring(), iter(numbers.list()), depths.pop()
        tables = [{e: next(values) for e in table} for table in tables]
        names = ["z"] if d == 1 else [f"z{i}" for i in range(1, d + 1)]
    if not QQbar.has_coerce_map_from(K):
        raise TypeError(f"taps are rational or algebraic numbers, not elements of {K}")
    ring = LaurentPolynomialRing(K.fraction_field(), names)
    found = [polynomial_of(ring, {e: c for e, c in table.items() if c}) for table in tables]
    if not all(found):
        raise ValueError("a filter is zero")
    return found


def _read_dilation(dilation: Any, d: int) -> Matrix:
    try:
        M = matrix(ZZ, d, d, ZZ(dilation)) if dilation in ZZ else None
    except (TypeError, ValueError):
        M = None
    try:
        M = constant_matrix(dilation).change_ring(ZZ) if M is None else M
    except (TypeError, ValueError):
        raise TypeError(
            f"the dilation is an integer or a matrix of them, not {dilation!r}"
        ) from None
    if M.dimensions() != (d, d):
        raise ValueError(f"the dilation must be {d} x {d}, as the filters have dimension {d}")
    return M


def _product_bank(
    filters: list[RingElement], lattice: Lattice, is_rounded: bool
) -> FilterBank | None:
    """Return a product of banks in one dimension that starts with the ``filters``, if there is one."""
    ring, steps = filters[0].parent(), [abs(k) for k in lattice.M.diagonal()]
    axes = filters_of_the_axes(filters, is_rounded)
    if axes is None or any(len(axis) > k for axis, k in zip(axes, steps)):
        return None
    banks = []
    for number, (axis, k) in enumerate(zip(axes, steps), 1):
        try:
            banks.append(_bank(axis, Lattice(matrix([[k]])), is_rounded))
        except ObstructionError as error:
            if len(filters) < prod(map(len, axes)):
                return None
            raise ObstructionError(f"{error.args[0]}, along axis {number}", error.witness) from None
    analysis, synthesis = (
        [tensor(choice, ring) for choice in product(*side)]
        for side in zip(*((bank.analysis, bank.synthesis) for bank in banks))
    )
    scales = {
        i: c
        for h in filters
        for i, g in enumerate(analysis)
        if (c := ratio(h, g, is_rounded * PRECISION))
    }
    new = [i for i in range(len(analysis)) if i not in scales]
    if len(scales) != len(filters) or not all(is_high_pass([analysis[i]]) for i in new):
        return None
    scales.update(dict.fromkeys(new, ring.base_ring().one()))
    return FilterBank(
        [analysis[i] * c for i, c in scales.items()],
        [synthesis[i] * ~c for i, c in scales.items()],
        lattice.M,
        banks,
    )


def _bank(filters: list[RingElement], lattice: Lattice, is_rounded: bool) -> FilterBank:
    is_product = lattice.dimension > 1 and lattice.M.is_diagonal()
    if is_product and (bank := _product_bank(filters, lattice, is_rounded)):
        return bank
    U, V = completed_bank(filters, lattice, is_rounded)
    verify(laurent_product(V, U).is_one(), "V U = 1")
    synthesis = [lattice.filter(column, -1) for column in rows_of(U.transpose())]
    return FilterBank(list(map(lattice.filter, rows_of(V))), synthesis, lattice.M)


@public
def filter_bank(filters: Any, dilation: Any = 2) -> FilterBank:
    r"""
    Complete some analysis filters to a :class:`FilterBank` with perfect reconstruction.

    The given filters come first. The new ones vanish on constants, as far as the precision of the taps
    allows. In one dimension with two channels, a symmetric filter gets a symmetric or antisymmetric
    partner. There is a warning if the bank amplifies errors of rounding by more than `10^6`. If there
    is no bank, the error names a frequency that is lost.

    INPUT:

    - ``filters`` -- a list of Laurent polynomials, or of arrays of taps whose indices are the
      exponents; floats are read by their shortest decimals
    - ``dilation`` -- (default: 2) an integer matrix `M`, or an integer for its multiple of the
      identity; the bank has `|\det M|` channels

    Rounding destroys exact relations, so two are restored among floats. Arrays that are separable up to
    rounding become products. With all filters given, the longest may change by `10^{-7}` of its size, so
    that finite synthesis filters exist.

    ALGORITHM:

    Separable filters get a product of banks. Otherwise each given filter in turn gets the dual filter
    of least norm, on the smallest support that is well-conditioned. If that fails, the bank is a
    :meth:`~PolynomialMatrix.unimodular_completion` of the polyphase components.

    EXAMPLES::

        sage: from sage_rankfact import filter_bank
        sage: filter_bank([[-1, 2, 6, 2, -1]]).analysis[1].coefficients()
        [-4, 8, -4]
        sage: filter_bank([[[0, 1, 0], [1, 4, 1], [0, 1, 0]]], [[1, 1], [1, -1]])
        Filter bank with 2 channels in dimension 2
        sage: filter_bank([[1, 1, 1, 1]])
        Traceback (most recent call last):
        ...
        ObstructionError: no filter bank: the frequency (-0.5)*pi is lost, with its aliases
    """
    given = [filters] if _is_formula(filters) else list(filters)
    filters = _read_filters(given)
    lattice = Lattice(_read_dilation(dilation, filters[0].parent().ngens()))
    if len(filters) > len(lattice.cosets):
        raise ValueError(f"this dilation has {len(lattice.cosets)} channels, not {len(filters)}")
    bank = _bank(filters, lattice, any(map(is_inexact, leaves(standardized(given)))))
    sizes = [[sum(map(abs, h.values())) for h in side] for side in bank._taps]
    if (gain := sum(a * b for a, b in zip(*sizes)) / len(sizes[0])) > ILL_CONDITIONED:
        warn(f"this bank is ill-conditioned: it may amplify errors of rounding by {gain:.0e}")
    return bank
