"""Sixty visitors over all pages while another runs the study; and memory over 500 scenarios."""

import asyncio
import random
from itertools import cycle, islice

import numpy as np
import psutil

from benchmarks.measure import MB, report
from benchmarks.visits import MOVES
from tests.browser.harness import serve
from tests.browser.light_visitor import visit

VISITORS, DURATION, PAUSE, STUDY_EVERY = 60, 120, 10, 30  # seconds
LONE_MOVES = 12  # on each page


async def stay(server, page, seed, pause, moves):
    """Each visitor has a field and files of their own, so that nobody gains from a cache."""
    rng, waits = random.Random(seed), []
    await asyncio.sleep(rng.uniform(0, 2 * pause))
    async with visit(server, page, "" if page == "paper" else f"seed={seed}") as visitor:
        for _ in range(moves):
            await asyncio.sleep(rng.uniform(0.5, 1.5) * pause)
            waits.append(await MOVES[page](visitor, rng))
        return waits, visitor.errors


async def study(server):
    """With a new seed each time, so that it really runs."""
    times, errors = [], []
    for seed in range(DURATION // STUDY_EVERY):
        await asyncio.sleep(STUDY_EVERY / 2)
        async with visit(server, "paper", f"seed={seed + 10}") as visitor:
            click = {"id": visitor.widget("Run the study").id, "trigger_value": True}
            times.append(await visitor.rerun(click))
            errors += visitor.errors
        await asyncio.sleep(STUDY_EVERY / 2 - times[-1])
    return times, errors


async def room(server):
    for page in MOVES:  # to load its libraries
        await stay(server, page, 2000, pause=0, moves=2)
    lone_waits = {page: (await stay(server, page, 1000, 0.1, LONE_MOVES))[0] for page in MOVES}
    alone, pages = np.ravel(list(lone_waits.values())), [*islice(cycle(MOVES), VISITORS)]
    crowd = [stay(server, page, k, PAUSE, DURATION // PAUSE) for k, page in enumerate(pages)]
    (studies, errors), *results = await asyncio.gather(study(server), *crowd)
    waits = [wait for own, _ in results for wait in own]
    errors += [error for _, own in results for error in own]
    report("Errors", f"{len(errors)} in {len(waits)} moves", "none", not errors)
    report("The study meanwhile", f"{len(studies)} runs of {np.median(studies):.1f} s")
    for page, lone in lone_waits.items():
        among = [own for (own, _), at in zip(results, pages, strict=True) if at == page]
        report(f"Median on /{page}", f"{np.median(among):.2f} s against {np.median(lone):.2f} s")
    report("Median wait", f"{np.median(waits):.2f} s against {np.median(alone):.2f} s alone")
    crowded, lone = np.quantile(waits, 0.95), np.quantile(alone, 0.95)
    figure = f"{crowded:.2f} s against {lone:.2f} s alone: {crowded / lone:.1f} times"
    report("95th-percentile wait", figure, "3 times", crowded <= 3 * lone)


async def memory(server):
    rng, levels = random.Random(1), []
    async with visit(server) as visitor:
        for number in range(1, 501):
            visitor.query = f"r2={rng.uniform(0, 0.99)}&n={rng.randint(5, 640)}&seed={number}"
            await visitor.rerun()
            if number % 100 == 0:
                levels.append(psutil.Process(server.pid).memory_info().rss / MB)
    figure = ", ".join(f"{level:.0f}" for level in levels) + " MB"
    level = levels[-1] < 1.05 * levels[2] and not visitor.errors
    report("Memory after each 100 of 500 scenarios", figure, "under 5 % more after 300", level)


def run():
    for measure in (room, memory):
        with serve() as server:
            asyncio.run(measure(server))
