"""Work for the runner's tests, where its worker processes can import it."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

from hubopt import InfeasibleError


def write(folder, text):
    print("noise on standard output")
    (folder / "deep").mkdir()
    (folder / "deep" / "text").write_text(str(text))
    (folder / "pid").write_text(str(os.getpid()))


def describe(folder, problem):
    (folder / "text").write_text(f"{problem.p} {problem.network.flows.flags.writeable}")


def go_wrong(folder, how):
    (folder / "half").write_text("")
    if how == "crash":
        os.kill(os.getpid(), signal.SIGKILL)
    raise {"infeasible": InfeasibleError("No design exists."), "bug": ZeroDivisionError("oops")}[how]


def hang(folder, signpost):
    """Start a child, ignore requests to stop, and say who is running."""
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    child = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(120)"])
    Path(f"{signpost}.part").write_text(f"{os.getpid()} {child.pid}")
    Path(f"{signpost}.part").replace(signpost)
    time.sleep(120)
