"""On PYTHONPATH, this notes in $READS_LOG every path that a stage or its children read."""

import os
import sys

if len(sys.orig_argv) > 2 and sys.orig_argv[2].startswith("pipeline.stages."):
    name = "@".join([sys.orig_argv[2].removeprefix("pipeline.stages."), *sys.orig_argv[3:]])
    os.environ.setdefault("TRACED_STAGE", name)

if stage := os.environ.get("TRACED_STAGE"):
    log = os.open(os.environ["READS_LOG"], os.O_WRONLY | os.O_APPEND | os.O_CREAT)

    def note(event, arguments):
        if event in ("open", "os.scandir", "os.listdir") and isinstance(
            arguments[0], str | os.PathLike
        ):
            path = os.path.relpath(arguments[0])
            if path.startswith(("data/", "models/", "own/")):
                os.write(log, f"{stage}\t{path}\n".encode())

    sys.addaudithook(note)
