"""Runs the tests in `real_input` on an X display of their own, under a window manager.

Qt chooses its platform once, so they need a process of their own too. To run some of them:

    python -m tests.gui.virtual_display -k marker
"""

import os
import shlex
import shutil
import subprocess
import sys
import tempfile
from contextlib import ExitStack, contextmanager
from pathlib import Path

from tests.support import wait_until

OWN_DISPLAY = "SIGMAN_TEST_DISPLAY"  # set only here, so that no key ever reaches a real desktop
_PROGRAMS = ("Xvfb", "openbox", "xdotool")
_SCREEN = "1366x768x24"
_FOLDER = Path(__file__).with_name("real_input")


def lacking():
    """Why these tests cannot run here, if so."""
    missing = [name for name in _PROGRAMS if not shutil.which(name)]
    return f"needs a virtual display: install {', '.join(missing)}" if missing else ""


@contextmanager
def _running(*command, **options):
    with subprocess.Popen(command, **options) as process:
        try:
            yield process
        finally:
            process.terminate()


@contextmanager
def virtual_display():
    """Gives the environment of a program that is to appear there."""
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        # Xvfb finds a free number itself. Without -r, a key would repeat on a busy machine.
        options = f"-displayfd 1 -screen 0 {_SCREEN} -nolisten tcp -noreset -r".split()
        server = stack.enter_context(_running("Xvfb", *options, stdout=subprocess.PIPE, text=True))
        number = server.stdout.readline().strip()
        assert number, "Xvfb did not start."
        environment = os.environ | {
            "DISPLAY": f":{number}",
            OWN_DISPLAY: f":{number}",
            "QT_QPA_PLATFORM": "xcb",
            "QT_QPA_PLATFORMTHEME": "",
            "QT_XCB_GL_INTEGRATION": "none",
            "XDG_CONFIG_HOME": str(folder),
            "XDG_RUNTIME_DIR": str(folder),
        }
        ready = folder / "ready"
        command = "openbox", "--sm-disable", "--startup", shlex.join(["touch", str(ready)])
        manager = stack.enter_context(_running(*command, env=environment))
        wait_until(lambda: ready.exists() or manager.poll() is not None)
        assert manager.poll() is None, "openbox did not start."
        yield environment


def run_tests(*options):
    """Gives pytest's exit code."""
    with virtual_display() as environment, tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "pytest", "-n", "0", "-p", "no:cacheprovider"]
        command += ["--basetemp", Path(folder) / "tests", _FOLDER, *options]
        return subprocess.run(command, env=environment, check=False).returncode


if __name__ == "__main__":
    sys.exit(lacking() or run_tests(*sys.argv[1:]))
