"""Time `semura extract gazette --jobs 1` against pdfplumber merely reading the characters.

usage: python -m benchmarks.gazette GAZETTE.pdf

Each runs in a process of its own, start-up included and with nothing cached. The exit status
is 1 if the command misses its target of speed or of memory.
"""

import sys
import tempfile
from pathlib import Path

from benchmarks.usage import SEMURA, measure

LEAST_SPEEDUP = 4
MOST_GIGABYTES = 1.5

_PDFPLUMBER = """
import sys, pdfplumber
with pdfplumber.open(sys.argv[1]) as document:
    for page in document.pages:
        page.chars
        page.close()
"""


def main(pdf: str) -> int:
    with tempfile.TemporaryDirectory() as folder:
        out = str(Path(folder) / "pairs.parquet")
        ours = measure(SEMURA, "extract", "gazette", pdf, "--out", out, "--jobs", "1")
    theirs = measure(_PDFPLUMBER, pdf)
    speedup = theirs.wall / ours.wall
    print(f"semura     {ours}\npdfplumber {theirs}")
    print(f"{speedup:.1f} times as fast ({theirs.cpu / ours.cpu:.1f} in CPU time)")
    return int(speedup < LEAST_SPEEDUP or ours.gigabytes >= MOST_GIGABYTES)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]) if len(sys.argv) == 2 else __doc__)
