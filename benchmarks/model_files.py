"""How reading a model file grows with its size: a file, and the same with ten times the content.

python -m benchmarks.model_files FILE...     (Linux; IFC, IDF and gbXML files)
"""

import re
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from wallflux.exchange.formats.isolation import READER
from wallflux.user_files import decode


def tenfold(text: str) -> str:
    if text.startswith("ISO-10303-21"):
        head, data, tail = re.fullmatch(r"(.*?DATA;)(.*)(ENDSEC;.*)", text, re.DOTALL).groups()
        copies = (re.sub(r"#(\d+)", rf"#\g<1>{copy}", data) for copy in range(10))
        return head + "".join(copies) + tail
    if text.startswith("<"):
        head, data, tail = re.fullmatch(
            r"(.*?<gbXML.*?>)(.*)(</gbXML>.*)", text, re.DOTALL
        ).groups()
        copies = (re.sub(r'( id|IdRef)="', rf'\1="c{copy}', data) for copy in range(10))
        return head + "".join(copies) + tail
    return text * 10


def measure(text: str) -> tuple[float, float]:
    """Return the reader's best time in seconds, and its peak memory in MB."""
    with TemporaryDirectory() as folder:
        file, times = Path(folder) / "model", []
        file.write_bytes(text.encode())
        # Through a small process, since a forked child starts with its parent's peak.
        command = [sys.executable, "-c", _READ + _PEAK, file]
        for _ in range(3):
            started = time.perf_counter()
            kilobytes = subprocess.run(command, check=True, capture_output=True).stdout
            times.append(time.perf_counter() - started)
    return min(times), int(kilobytes) / 1024


_PEAK = "import resource; print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
MEASURED = "import subprocess, sys; subprocess.run(sys.argv[1:], check=True); " + _PEAK
_READ = (
    "import os, pickle, subprocess, sys; asked = pickle.dumps((os.getpid(), None)); "
    f"read = subprocess.check_output([*{READER!r}, sys.argv[1]], input=asked); "
    "assert b'Refusal' not in read[:100]; "
)

if __name__ == "__main__":
    for name in sys.argv[1:]:
        text = decode(Path(name).read_bytes())[0]
        (seconds, memory), (seconds_10, memory_10) = measure(text), measure(tenfold(text))
        print(
            f"{Path(name).name}: {seconds:.2f} s and {memory:.0f} MB; tenfold, {seconds_10:.2f} s "
            f"({seconds_10 / seconds:.1f}×) and {memory_10:.0f} MB ({memory_10 / memory:.1f}×)"
        )
