"""The `wallflux` command, as a process of its own."""

import gc

from wallflux import tuning


def run() -> None:
    tuning.collect_seldom()  # before the imports, which are most of a short command's time
    from wallflux.cli import main

    try:
        main()
    finally:
        gc.freeze()  # so that the interpreter's exit walks nothing


if __name__ == "__main__":
    run()
