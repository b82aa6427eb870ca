import asyncio

from mrvcore.ui.frame import PAGES
from tests.browser.harness import serve
from tests.browser.light_visitor import visit


def test_a_room_opens_every_page_at_once_on_a_new_server():
    async def visitor(server, page, delay):
        await asyncio.sleep(delay)
        async with visit(server, page.replace("explore", "")) as own:
            await own.rerun()
            return own.errors

    async def room(server):
        arrivals = (visitor(server, page, k / 5) for k, page in enumerate([*PAGES] * 3))
        return await asyncio.gather(*arrivals)

    with serve() as server:
        assert asyncio.run(room(server)) == [[]] * 3 * len(PAGES)
