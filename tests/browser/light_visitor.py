"""A light visitor: Streamlit's protocol over a WebSocket, with no browser."""

import asyncio
import time
from contextlib import asynccontextmanager

import requests
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import connect

_RUNS_AGAIN = ForwardMsg.FINISHED_EARLY_FOR_RERUN
_WIDGETS = ("slider", "button", "number_input", "text_input", "file_uploader", "button_group")


class Visitor:
    def __init__(self, server, socket, page):
        self.server, self.socket, self.page, self.query = server, socket, page, ""
        self.session, self.uploads = None, 0
        self.widgets, self.errors = {}, []

    async def rerun(self, *changes):
        """The seconds until the page has been sent whole. A change is a widget's new state."""
        request = BackMsg()
        request.rerun_script.page_name, request.rerun_script.query_string = self.page, self.query
        for change in changes:
            request.rerun_script.widget_states.widgets.add(**change)
        start, self.widgets = time.perf_counter(), {}
        await self.socket.send(request.SerializeToString())
        while True:
            message = ForwardMsg.FromString(await self.socket.recv())
            if message.HasField("new_session"):
                self.session = message.new_session.initialize.session_id
            if message.HasField("script_finished") and message.script_finished != _RUNS_AGAIN:
                return time.perf_counter() - start
            if message.HasField("page_info_changed"):
                self.query = message.page_info_changed.query_string
            self._note(message.delta.new_element)

    def _note(self, element):
        kind = element.WhichOneof("type")
        if kind in _WIDGETS:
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

    async def press(self, label, position):
        pills = self.widget(label)
        choice = {"data": [pills.options[position].content]}
        return await self.rerun({"id": pills.id, "string_array_value": choice})

    async def type(self, label, value):
        box = self.widget(label)
        kind = "string_value" if isinstance(value, str) else "double_value"
        return await self.rerun({"id": box.id, kind: value})

    async def upload(self, label, files):
        """The seconds from the first byte to the answer. `files` are contents by name."""
        start, request = time.perf_counter(), BackMsg()
        request.file_urls_request.request_id = "upload"
        request.file_urls_request.session_id = self.session
        request.file_urls_request.file_names.extend(files)
        await self.socket.send(request.SerializeToString())
        while not (reply := ForwardMsg.FromString(await self.socket.recv())).HasField(
            "file_urls_response"
        ):
            pass
        held = []
        for (name, content), urls in zip(
            files.items(), reply.file_urls_response.file_urls, strict=True
        ):
            await asyncio.to_thread(self._put, urls.upload_url, name, content)
            held.append({"file_id": urls.file_id, "name": name, "file_urls": urls})
        state = {"uploaded_file_info": held}
        await self.rerun({"id": self.widget(label).id, "file_uploader_state_value": state})
        self.uploads += 1
        return time.perf_counter() - start

    def _put(self, path, name, content):
        """As the page does: with the token that the server hands to each visitor."""
        with requests.Session() as http:
            http.trust_env = False
            token = http.get(f"{self.server.url}/_stcore/health").cookies["_streamlit_xsrf"]
            options = {"files": {"file": (name, content)}, "headers": {"X-Xsrftoken": token}}
            http.put(self.server.url + path, **options).raise_for_status()


@asynccontextmanager
async def visit(server, page="", query=""):
    address = f"ws://127.0.0.1:{server.port}/_stcore/stream"
    options = {"max_size": None, "compression": None, "proxy": None, "open_timeout": 60}
    async with connect(address, subprotocols=["streamlit"], **options) as socket:
        visitor = Visitor(server, socket, page)
        visitor.query = query
        await visitor.rerun()
        yield visitor
