"""Check all the parameters first, so that a typing slip does not surface hours into a run."""

from pipeline.errors import one_line_errors
from pipeline.params.section import PARAMS_FILE, parse, read_yaml
from pipeline.params.whole import Params


def main() -> None:
    parse(read_yaml(PARAMS_FILE), Params)


if __name__ == "__main__":
    with one_line_errors():
        main()
