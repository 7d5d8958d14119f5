"""The checkout as users get it: built into a wheel, and installed in an environment of its own."""

import site
import subprocess
import sys
import venv
from pathlib import Path

CHECKOUT = Path(__file__).parents[2]


def install(environment):
    """Returns the folder of its commands. Dependencies are borrowed, to spare their download."""
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", environment / "dist"]
    subprocess.run(build, cwd=CHECKOUT, check=True)
    venv.create(environment, symlinks=True)
    pip = [sys.executable, "-m", "pip", "--python", environment / "bin/python"]
    wheel = next(environment.glob("dist/*.whl"))
    subprocess.run([*pip, "install", "--no-deps", "--no-index", wheel], check=True)
    # Python skips the .pth files of a folder added this way, so the checkout stays unseen.
    packages = next(environment.glob("lib/python*/site-packages"))
    (packages / "borrowed.pth").write_text("\n".join(site.getsitepackages()))
    return environment / "bin"
