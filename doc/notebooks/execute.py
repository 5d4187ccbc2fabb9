"""
Execute notebooks, each in a new Sage kernel, and fail on an error or a warning.

This needs no Jupyter server: ``jupyter_client`` comes with every Sage.
"""

from __future__ import annotations

import argparse
import base64
import json
import re
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

# On a new machine this builds the font cache, about which a kernel would warn.
import matplotlib.font_manager  # noqa: F401
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import KernelManager
from PIL import Image

from sage_rankfact._launcher import KERNEL, write_kernel_spec

SECONDS_PER_CELL = 120
#: More characters than this in one output flood the page.
LONGEST_OUTPUT = 3000


class Failure(Exception):
    """A cell raised, warned, printed too much or did not end."""


@contextmanager
def sage_kernel(directory: Path) -> Iterator[Any]:
    """Yield the client of a new kernel that works in ``directory``."""
    with TemporaryDirectory() as folder:
        manager = KernelManager(
            kernel_name=KERNEL,
            kernel_spec_manager=KernelSpecManager(kernel_dirs=[str(write_kernel_spec(folder))]),
            connection_file=f"{folder}/connection.json",
            transport="ipc",
            ip=f"{folder}/socket",
        )
        manager.start_kernel(cwd=str(directory), extra_arguments=[f"--ipython-dir={folder}"])
        client = manager.client()
        try:
            client.start_channels()
            client.wait_for_ready(timeout=SECONDS_PER_CELL)
            yield client
        finally:
            client.stop_channels()
            manager.shutdown_kernel()


def shrunk(png: str) -> str:
    """Return a picture in base 64 with fewer colours, which takes a third of the space."""
    picture, buffer = Image.open(BytesIO(base64.b64decode(png))), BytesIO()
    picture.convert("RGB").quantize(64, Image.MAXCOVERAGE).save(buffer, "png", optimize=True)
    return base64.b64encode(buffer.getvalue()).decode()


def output_of(kind: str, content: dict[str, Any]) -> dict[str, Any] | None:
    """Return what a notebook stores for a message of the kernel."""
    if kind == "error":
        raise Failure(re.sub(r"\x1b\[[\d;]*m", "", "\n".join(content["traceback"])))
    if kind == "stream":
        if content["name"] == "stderr":
            raise Failure(content["text"])
        return {"output_type": kind, "name": "stdout", "text": content["text"]}
    if kind not in ("execute_result", "display_data"):
        return None
    data = dict(content["data"])
    if "text/latex" in data:
        # Sage sends a formula again as HTML, which viewers of untrusted notebooks do not typeset.
        data.pop("text/html", None)
    if "image/png" in data:
        data["image/png"] = shrunk(data["image/png"])
    count = {"execution_count": content["execution_count"]} if kind == "execute_result" else {}
    return {"output_type": kind, "data": data, "metadata": {}, **count}


def run_cell(client: Any, source: str) -> list[dict[str, Any]]:
    """Return the outputs of ``source``."""
    messages: list[dict[str, Any]] = []
    try:
        client.execute_interactive(
            source,
            allow_stdin=False,
            stop_on_error=False,
            timeout=SECONDS_PER_CELL,
            output_hook=messages.append,
        )
    except TimeoutError:
        raise Failure(f"no answer from the kernel in {SECONDS_PER_CELL} seconds") from None
    outputs: list[dict[str, Any]] = []
    for output in filter(None, (output_of(m["msg_type"], m["content"]) for m in messages)):
        if outputs and "text" in outputs[-1] and "text" in output:
            outputs[-1]["text"] += output["text"]
        else:
            outputs.append(output)
    for output in outputs:
        data = output.get("data", {})
        shown = output.get("text") or data.get("text/latex") or data.get("text/plain", "")
        if len(shown) > LONGEST_OUTPUT:
            raise Failure(f"an output of {len(shown)} characters floods the page")
    return outputs


def execute(path: Path) -> dict[str, Any]:
    """Return the notebook at ``path`` with new outputs."""
    notebook = json.loads(path.read_text(encoding="utf-8"))
    cells = [cell for cell in notebook["cells"] if cell["cell_type"] == "code" and cell["source"]]
    with sage_kernel(path.parent) as client:
        for number, cell in enumerate(cells, 1):
            try:
                outputs = run_cell(client, "".join(cell["source"]))
            except Failure as failure:
                raise Failure(f"code cell {number}: {failure}") from None
            cell.update(outputs=outputs, execution_count=number)
    return notebook


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("notebooks", nargs="+", type=Path)
    parser.add_argument("--save", action="store_true", help="store the outputs in the notebooks")
    arguments, status = parser.parse_args(), 0
    for path in arguments.notebooks:
        start = time.perf_counter()
        try:
            notebook = execute(path)
        except Failure as failure:
            print(f"{path}: FAILED in {failure}", file=sys.stderr)
            status = 1
            continue
        print(f"{path}: ok, {time.perf_counter() - start:.0f} s")
        if arguments.save:
            text = json.dumps(notebook, indent=1, sort_keys=True, ensure_ascii=False)
            path.write_text(text + "\n", encoding="utf-8")
    return status


if __name__ == "__main__":
    sys.exit(main())
