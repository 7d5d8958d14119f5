"""Running DVC in a workspace."""

import os
import subprocess
import sys


def dvc(workspace, *arguments, **environment):
    done = subprocess.run(
        [sys.executable, "-m", "dvc", *arguments],
        cwd=workspace,
        env=os.environ | environment,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout
