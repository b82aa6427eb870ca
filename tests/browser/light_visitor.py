"""A light visitor: Streamlit's protocol over a WebSocket, with no browser."""

import time
from contextlib import asynccontextmanager

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import connect


class Visitor:
    def __init__(self, socket, page):
        self.socket, self.page, self.query = socket, page, ""
        self.widgets, self.errors = {}, []

    async def rerun(self, *changes):
        """The seconds until the page has been sent whole. A change is a widget's new state."""
        request = BackMsg()
        request.rerun_script.page_name, request.rerun_script.query_string = self.page, self.query
        for change in changes:
            request.rerun_script.widget_states.widgets.add(**change)
        start = time.perf_counter()
        await self.socket.send(request.SerializeToString())
        while True:
            message = ForwardMsg.FromString(await self.socket.recv())
            if message.HasField("script_finished"):
                return time.perf_counter() - start
            if message.HasField("page_info_changed"):
                self.query = message.page_info_changed.query_string
            self._note(message.delta.new_element)

    def _note(self, element):
        kind = element.WhichOneof("type")
        if kind in ("slider", "button", "number_input"):
            self.widgets[getattr(element, kind).label] = getattr(element, kind)
        elif kind == "exception" or (
            kind == "alert" and element.alert.format == element.alert.ERROR
        ):
            self.errors.append(str(element))

    def widget(self, label):
        return next(own for name, own in self.widgets.items() if name.startswith(label))

    async def slide(self, label, rng):
        slider = self.widget(label)
        stop = rng.choice(slider.options)
        return await self.rerun({"id": slider.id, "string_array_value": {"data": [stop]}})


@asynccontextmanager
async def visit(server, page="", query=""):
    address = f"ws://127.0.0.1:{server.port}/_stcore/stream"
    options = {"max_size": None, "compression": None, "proxy": None, "open_timeout": 60}
    async with connect(address, subprotocols=["streamlit"], **options) as socket:
        visitor = Visitor(socket, page)
        visitor.query = query
        await visitor.rerun()
        yield visitor
