"""The prompt, the Jupyter server and the runner of notebooks, each driven as a user would."""

import json
import os
import socket
import subprocess
import sys
import time
from pathlib import Path
from runpy import run_path
from urllib.error import URLError
from urllib.request import ProxyHandler, Request, build_opener

import pexpect
import pytest
from jupyter_client import BlockingKernelClient

from sage_rankfact import _launcher

ROOT = Path(__file__).parent.parent
NOTEBOOKS = sorted(ROOT.glob("doc/notebooks/*.ipynb"))
LAUNCH = [sys.executable, "-m", "sage_rankfact"]
PATIENCE = 120

#: It needs the preparser, the names of the prompt and the package.
SESSION = (
    "R.<x, y> = QQ[]; from sage_rankfact import PolynomialMatrix; "
    "print(PolynomialMatrix(matrix([[x^2, 1/2 - x^2*y]])).right_inverse().list())"
)
ANSWER = "[2*y, 2]"

runner = run_path(str(ROOT / "doc/notebooks/execute.py"))


@pytest.fixture
def environment(tmp_path):
    """The variables for a child process that keeps its files in ``tmp_path``."""
    names = ["IPYTHONDIR", "JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR"]
    return {**os.environ, **{name: str(tmp_path / name) for name in names}}


def once_started(server, action, too_early):
    """Repeat ``action`` for as long as it raises ``too_early`` and the ``server`` may be starting."""
    deadline = time.monotonic() + PATIENCE
    while True:
        try:
            return action()
        except too_early:
            if server.poll() is not None or time.monotonic() > deadline:
                raise
            time.sleep(0.2)


@pytest.mark.long
def test_shell_computes_helps_and_survives_ctrl_c(environment):
    environment.update(TERM="xterm", PAGER="cat", PROMPT_TOOLKIT_NO_CPR="1")
    with pexpect.spawn(
        LAUNCH[0], [*LAUNCH[1:], "shell"], env=environment, timeout=PATIENCE
    ) as terminal:

        def enter(line, answer):
            terminal.expect_exact("sage: ")
            terminal.send(line + "\r")
            terminal.expect_exact(answer)

        enter(SESSION, ANSWER)
        enter("PolynomialMatrix.mu_basis?", "moving line")
        enter("print(10^6); factor(2^997 - 1)", "1000000")
        time.sleep(1)
        terminal.sendintr()
        terminal.expect_exact("KeyboardInterrupt")
        enter(SESSION, ANSWER)
        terminal.expect_exact("sage: ")
        terminal.send("exit\r")
        terminal.expect(pexpect.EOF)
    assert terminal.exitstatus == 0


@pytest.mark.skipif(_launcher.jupyter_command() is None, reason="Jupyter Notebook is missing")
def test_server_starts_a_sage_kernel_and_leaves_no_kernel_spec(environment, tmp_path):
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    token, temporary = os.urandom(16).hex(), tmp_path / "tmp"
    temporary.mkdir()

    def ask(path, body=None):
        request = Request(f"http://127.0.0.1:{port}/api/{path}?token={token}", body)
        with build_opener(ProxyHandler({})).open(request, timeout=PATIENCE) as answer:
            return json.load(answer)

    options = [
        "--no-browser",
        "--allow-root",
        "--ip=127.0.0.1",
        f"--port={port}",
        "--port-retries=0",
    ]
    server = subprocess.Popen(
        [*LAUNCH, "notebook", str(tmp_path), *options],
        env={**environment, "JUPYTER_TOKEN": token, "TMPDIR": str(temporary)},
        stdin=subprocess.DEVNULL,
    )
    client = BlockingKernelClient()
    try:
        once_started(server, lambda: ask("status"), URLError)
        kernel = ask("kernels", b"{}")["id"]
        client.load_connection_file(str(tmp_path / f"JUPYTER_RUNTIME_DIR/kernel-{kernel}.json"))
        client.start_channels()
        once_started(server, lambda: client.wait_for_ready(timeout=PATIENCE), RuntimeError)
        assert runner["run_cell"](client, SESSION)[0]["text"] == ANSWER + "\n"
        assert list(temporary.rglob("kernel.json"))
    finally:
        client.stop_channels()
        server.terminate()
        server.wait(PATIENCE)
    assert not list(tmp_path.rglob("kernel.json"))


def test_missing_jupyter_names_the_remedy(monkeypatch):
    monkeypatch.setattr(_launcher, "jupyter_command", lambda: None)
    with pytest.raises(SystemExit, match="pip install notebook"):
        _launcher.main(["notebook"])


@pytest.mark.parametrize("arguments, status", [([], 2), (["shel"], 2), (["--help"], 0)])
def test_usage(arguments, status, capsys):
    assert _launcher.main(arguments) == status
    printed = capsys.readouterr()
    assert (printed.err if status else printed.out).startswith("usage:")


@pytest.fixture(scope="module")
def client():
    with runner["sage_kernel"](ROOT) as client:
        yield client


@pytest.mark.long
def test_kernel_is_sage(client):
    assert runner["run_cell"](client, SESSION)[0]["text"] == ANSWER + "\n"


@pytest.mark.parametrize(
    "source, message",
    [
        ("1/0", "ZeroDivisionError"),
        ("import warnings; warnings.warn('careful')", "careful"),
        ("import warnings; warnings.warn('old', DeprecationWarning)", "old"),
        ("print(identity_matrix(60).str())", "floods"),
    ],
)
def test_runner_refuses(client, source, message):
    with pytest.raises(runner["Failure"], match=message):
        runner["run_cell"](client, source)


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_stored_notebook_is_small_and_has_its_outputs(path):
    notebook = json.loads(path.read_text(encoding="utf-8"))
    counts = [cell["execution_count"] for cell in notebook["cells"] if cell["cell_type"] == "code"]
    assert counts == list(range(1, len(counts) + 1))
    assert notebook["metadata"]["kernelspec"]["name"] == _launcher.KERNEL
    assert path.stat().st_size < 150_000
