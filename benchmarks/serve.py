"""`study serve`: pages of 100,000 designs against 10,000, and a sweep with and without a browser watching.

python -m benchmarks.serve [pages] [watching]
"""

import contextlib
import re
import shutil
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from html import unescape

import psutil
from playwright.sync_api import Page, sync_playwright

from benchmarks.common import PROJECT, new_database, run_study, study_command
from study.store.database import Store
from study.web.app import create_app
from study.web.reading import Reader
from study.web.site import Site

# How long a record is has no bearing on a page of designs.
BRIEF_RECORD = 'motions.records=[{file="type2-ground2-1",start=7.5,end=7.8}]'
SWEEP = (
    *("sweep", PROJECT / "tests/release/bridge.toml", "--jobs", 1),
    *("--set", 'sweep.limits.bearing=["12 cm","16 cm","20 cm"]'),
    *("--set", "sweep.deck.weight=[5000,6000]"),
)
REPEATS, PAIRS = 3, 3
COUNT_CHANGES = """() => {
    window.seen = new Set();
    const note = () => seen.add(document.querySelector(".computed")?.textContent);
    new MutationObserver(note).observe(rows, { childList: true, subtree: true });
}"""


def _first_visit(db: str, path: str) -> tuple[float, int]:
    """Processor seconds and bytes, from an application that has kept nothing yet."""
    with contextlib.closing(Reader(db)) as reader:
        client, started = create_app(Site(reader)).test_client(), time.process_time()
        response = client.get(path)
        assert response.status_code == 200, path
        return time.process_time() - started, len(response.data)


def pages() -> None:
    with new_database() as small, new_database() as large:
        for db, designs in ((small, 10_000), (large, 100_000)):
            sample = ("sample", PROJECT / "examples/five_span.toml", "--designs", designs)
            run_study(*sample, "--set", BRIEF_RECORD, "--jobs", 1, "--db", db)
        with contextlib.closing(Reader(small)) as reader:
            design = create_app(Site(reader)).test_client().get("/campaigns/1/designs/7").text
        own = ("", "/report", "/designs", "/designs?cheapest=1&within=1", "/designs/7", "/downloads")
        paths = ["/", *(f"/campaigns/1{each}" for each in own), "/compare?id=1&id=1", "/api/campaigns/1"]
        paths += ["/failures", unescape(re.findall('href="(/analyses/[^"]*)', design)[0])]
        print(f"{'page':45} {'10,000':>9} {'100,000':>9} ratio     size")
        for path in paths:
            visits = [[_first_visit(db, path) for db in (small, large)] for _ in range(REPEATS)]
            (few, _), (many, size) = (min(side) for side in zip(*visits, strict=True))
            print(f"{path[:45]:45} {few:7.3f} s {many:7.3f} s {many / few:5.2f} {size / 1e6:5.2f} MB")


@contextlib.contextmanager
def _watched(db: str, page: Page) -> Iterator[psutil.Process]:
    with psutil.Popen(study_command("serve", "--port", 0, "--db", db), stdout=subprocess.PIPE) as server:
        try:
            page.goto(server.stdout.readline().split()[1].decode())
            page.evaluate(COUNT_CHANGES)
            yield server
        finally:
            page.goto("about:blank")
            server.terminate()


def _sweep(db: str) -> tuple[float, float]:
    """Seconds by the clock, and of the processor."""

    def used() -> float:
        times = psutil.Process().cpu_times()
        return times.children_user + times.children_system

    before = used()
    return run_study(*SWEEP, "--db", db).seconds, used() - before


def watching() -> None:
    ratios = []
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        with new_database() as db:
            _sweep(db)  # it may have to compile
        for pair in range(PAIRS):
            times = {}
            for watched in (False, True) if pair % 2 else (True, False):
                with new_database() as db, contextlib.ExitStack() as held:
                    with Store(db):
                        server = held.enter_context(_watched(db, page)) if watched else None
                    before = server and sum(server.cpu_times()[:2])
                    times[watched] = _sweep(db)
                    if server:
                        serving, seen = sum(server.cpu_times()[:2]) - before, page.evaluate("seen.size")
            ratios.append([a / b for a, b in zip(times[True], times[False], strict=True)])
            print(
                "alone {:.1f} s ({:.2f} s of processor), watched {:.1f} s ({:.2f} s)".format(
                    *times[False], *times[True]
                ),
                f"; the server took {serving:.2f} s, and the page showed {seen} counts without a reload",
                sep="",
                flush=True,
            )
    clock, processor = map(statistics.median, zip(*ratios, strict=True))
    print(f"watched over alone, median: {clock:.3f} by the clock, {processor:.3f} in processor")


if __name__ == "__main__":
    for part in (pages, watching):
        if part.__name__ in sys.argv[1:] or len(sys.argv) == 1:
            part()
