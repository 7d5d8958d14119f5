"""Parting a source's usable rows from the rest, so that nothing vanishes uncounted."""

from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path

import pyarrow as pa

from pipeline.files import write_json
from pipeline.tables import Row, table_writer, with_reason


def kept_rows(rows: Iterable[Row], schema: pa.Schema, name: str) -> Iterator[Row]:
    """Yield the rows with no `reason`. The others go to the rejects and the report of `name`."""
    kept = 0
    dropped: Counter[str] = Counter()
    with table_writer(Path(f"data/rejects/{name}.parquet"), with_reason(schema)) as reject:
        for row in rows:
            if row.get("reason"):
                dropped[row["reason"]] += 1
                reject(row)
            else:
                kept += 1
                yield row
    report = {"kept": kept, "dropped": dict(sorted(dropped.items()))}
    write_json(Path(f"reports/{name}.json"), report)
