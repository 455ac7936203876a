"""The `wallflux` command, as a process of its own."""

import gc


def run() -> None:
    gc.set_threshold(50_000)  # imports are most of a short command's time, and leave no garbage
    from wallflux.cli import main

    try:
        main()
    finally:
        gc.freeze()  # so that the interpreter's exit walks nothing


if __name__ == "__main__":
    run()
