"""Running the command as a user does."""

import contextlib
import io
import subprocess
import sys
from unittest import mock

from hubopt.cli.main import main

COMMAND = [sys.executable, "-m", "hubopt"]


def run(*arguments):
    """Run `hubopt` in this process, which saves seconds of imports. Returns a CompletedProcess."""
    words = ["hubopt", *map(str, arguments)]
    out, err, code = io.StringIO(), io.StringIO(), 0
    with (
        mock.patch.object(sys, "argv", words),
        contextlib.redirect_stdout(out),
        contextlib.redirect_stderr(err),
    ):
        try:
            main()
        except SystemExit as ending:
            code = ending.code or 0
    return subprocess.CompletedProcess(words, code, out.getvalue(), err.getvalue())
