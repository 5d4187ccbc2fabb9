"""Pictures that need only matplotlib, since Sage's plotting may be absent."""

from __future__ import annotations

import os
import sys
from io import BytesIO
from typing import Any, ClassVar

from sage.structure.sage_object import SageObject

from ._storage import Storable


class Picture(Storable, SageObject):
    """A subclass draws into a figure that is made with the options ``_figure``."""

    _figure: ClassVar[dict[str, Any]]

    def _draw(self, figure: Any) -> None:
        raise NotImplementedError

    def __eq__(self, other: Any) -> bool:
        return type(other) is type(self) and self._state() == other._state()

    def _repr_png_(self) -> bytes:
        with BytesIO() as image:
            self.matplotlib().savefig(image, format="png")
            return image.getvalue()

    def _rich_repr_(self, display_manager: Any, **options: Any) -> Any:
        if display_manager.preferences.graphics == "disable" or not _shows_images(display_manager):
            return None
        return display_manager.types.OutputImagePng(self._repr_png_())

    def matplotlib(self) -> Any:
        r"""
        Return the picture as a new matplotlib figure, on whose axes more can be drawn.

        EXAMPLES::

            sage: from sage_rankfact import TransferMatrix
            sage: TransferMatrix([["t", "t^2"]]).plot_parametrization().matplotlib()
            <Figure size 600x500 with 1 Axes>
        """
        from matplotlib.figure import Figure

        self._draw(figure := Figure(**self._figure))
        return figure

    def save(self, filename: Any, **options: Any) -> None:
        r"""
        Write the picture in the format of the file's extension, with the options of ``savefig``.

        With the extension ``.sobj`` or none, the object is saved for Sage's ``load``.

        EXAMPLES::

            sage: import os, tempfile
            sage: from sage_rankfact import TransferMatrix
            sage: with tempfile.TemporaryDirectory() as folder:
            ....:     TransferMatrix([["t", "t^2"]]).plot_parametrization().save(folder + "/arc.svg")
            ....:     os.listdir(folder)
            ['arc.svg']
        """
        is_object = os.path.splitext(filename)[1] in ("", ".sobj")
        write = super().save if is_object else self.matplotlib().savefig
        write(os.fspath(filename), **options)

    def show(self) -> None:
        r"""
        Display the picture: through Sage or the notebook, and in plain Python in a window.

        EXAMPLES::

            sage: from sage_rankfact import TransferMatrix
            sage: TransferMatrix([["t", "t^2"]]).plot_parametrization().show()
        """
        output = sys.modules.get("sage.repl.rich_output")
        if output and _shows_images(output.get_display_manager()):
            output.get_display_manager().display_immediately(self)
        else:
            from matplotlib import pyplot

            self._draw(pyplot.figure(**self._figure))
            pyplot.show()


def _shows_images(display_manager: Any) -> bool:
    return display_manager.types.OutputImagePng in display_manager.supported_output()
