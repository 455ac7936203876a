"""Writing, fetching and listing with 1,000,000 stored records, against 10,000.

python -m benchmarks.scale [sqlite | postgresql]     (Linux; 9 GB of disk)
"""

import random
import sys
from contextlib import ExitStack, closing
from itertools import cycle
from statistics import median

import orjson

from benchmarks.load import drive, message
from benchmarks.servers import WALL, draft_of, prepared, scratch, serving
from tests.support.postgres import Postgres

SIZES, ROUNDS = (10_000, 1_000_000), 7
RARE = WALL | {
    "assembly": WALL["assembly"] | {"layers": [{"material_id": "osb", "thickness": 0.02}]}
}


def fill(url: str, size: int) -> dict[str, list[bytes]]:
    """Store so many records, and return the requests of each kind of work on them."""
    draw, ids, moments = random.Random(1), [], []
    with prepared(url) as services:
        common = [draft_of(services, WALL | {"project": f"p{number}"}) for number in range(100)]
        rare = draft_of(services, RARE | {"project": "rare"})
        for batch in range(size // 1000):
            drafts = draw.choices(common, k=1000)
            if batch == 0:  # the worst place for a list that starts at the newest
                drafts[:100] = [rare] * 100
            records = services.recorder.append(drafts)
            ids += [record.id for record in draw.sample(records, 20)]
            moments.append(orjson.loads(records[0].document)["created_at"])
    draw.shuffle(ids)
    lists = {
        "list by project": [f"project=p{number}" for number in range(100)],
        "list by a common material": ["material_id=wood"],
        "list by a rare material": ["material_id=osb"],
        "list by kind and time": [f"kind=heat_flow&until={moment}" for moment in moments],
        "list by material and rare project": ["material_id=wood&project=rare"],
        "list by project and rare material": ["material_id=osb&project=p1"],
    }
    return {
        "write": [message("/v1/calculations", WALL)],
        "fetch": [message(f"/v1/calculations/{each}") for each in ids],
        **{
            name: [message(f"/v1/calculations?{query}") for query in queries]
            for name, queries in lists.items()
        },
    }


def main(backend: str = "sqlite") -> None:
    with scratch() as folder, ExitStack() as stack:
        if backend == "sqlite":
            urls = [f"sqlite:///{folder}/{size}.db" for size in SIZES]
        else:
            postgres = stack.enter_context(closing(Postgres()))
            urls = [postgres.new_database() for _ in SIZES]
        work = [fill(url, size) for url, size in zip(urls, SIZES, strict=True)]
        servers = [stack.enter_context(serving(url, folder / "log")) for url in urls]
        print(f"\n{backend}: median ms for one caller, with {SIZES[0]:,} and {SIZES[1]:,} records")
        for name in reversed(work[0]):  # writing last, so that the rest see the stated sizes
            requests = [cycle(each[name]) for each in work]
            rounds = [
                [
                    drive(s.port, r, 0.5, connections=1).milliseconds(0.5)
                    for s, r in zip(servers, requests, strict=True)
                ]
                for _ in range(ROUNDS)
            ]
            few, many = map(median, zip(*rounds, strict=True))
            print(f"{name:34}{few:8.2f}{many:8.2f}{many / few:8.2f}×")


if __name__ == "__main__":
    main(*sys.argv[1:])
