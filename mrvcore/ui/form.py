"""A visitor's private choices on one page. They outlive a page switch, and stay out of the URL."""

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, Self, TypeVar

import pandas as pd
import streamlit as st
from streamlit.elements.lib.mutable_popover_container import PopoverContainer

from mrvcore.caching import Cache
from mrvcore.errors import Doubt, InputError
from mrvcore.inputs.files import InputFile
from mrvcore.numerals import spelled, typed_number
from mrvcore.ui.controls import bound

Result = TypeVar("Result")

_NOTHING = ""  # the option that stands for picking nothing


@dataclass(frozen=True)
class _ComparedOnly:
    """A cache's key that is compared but never hashed, so that it may hold lists and dicts."""

    inputs: object = field(hash=False)


@dataclass
class Form:
    """Each widget shows the visitor's choice while that is possible, and else a proposal.

    A widget named after an error's remedy is offered again beside that error. A name such as
    "decimal/after" belongs to the file in that slot, or of that name. A widget's further keywords
    go to Streamlit.
    """

    page: str
    values: dict[str, Any] = field(default_factory=dict)  # the choices, by widget
    files: dict[str, dict[str, InputFile]] = field(default_factory=dict)  # by slot and upload id
    example: str | None = None  # its title, while the files are synthetic
    notes: dict[str, Any] = field(default_factory=dict)  # what a page remembers besides choices
    _results: dict[str, Cache] = field(default_factory=dict)
    _widgets: dict[str, Callable[[str], Any]] = field(default_factory=dict)  # drawn in this run
    _is_hiding: bool = False

    @classmethod
    def of(cls, page: str) -> Self:
        """This visitor's form for a page, at the start of a run."""
        form: Self = st.session_state.setdefault(f"form-{page}", cls(page))
        form._widgets.clear()
        return form

    def reset(self) -> None:
        self.values = {}
        self.files = {}
        self.example = None
        self.notes = {}
        self._results = {}

    def load_example(self, title: str, **files: InputFile) -> None:
        """Start afresh with these synthetic files, by slot."""
        self.reset()
        self.files = {slot: {"": file} for slot, file in files.items()}
        self.example = title

    @property
    def all_files(self) -> list[InputFile]:
        files: list[InputFile] = []
        for in_slot in self.files.values():
            files.extend(in_slot.values())
        return files

    def key(self, name: str) -> str:
        return f"{self.page}-{name}"

    def latest(self, name: str, inputs: object, compute: Callable[[], Result]) -> Result:
        """The result of this name, computed again only when its inputs have changed."""
        cache = self._results.setdefault(name, Cache(size=1))
        return cache.get(_ComparedOnly(inputs), compute)

    @contextmanager
    def inside(self, popover: PopoverContainer) -> Iterator[None]:
        """Ask in a popover that reruns the page when it is opened.

        While it is closed its widgets give their answers, but cost no drawing.
        """
        self._is_hiding = not popover.open
        try:
            with popover:
                yield
        finally:
            self._is_hiding = False

    def offer(self, error: InputError | Doubt) -> None:
        """Draw once more each widget that can mend this error."""
        for name in list(self._widgets):
            remedy, _, slot = name.partition("/")
            is_about_its_files = all(file.name in str(error) for file in self._files_of(slot))
            if remedy == error.remedy and is_about_its_files:
                draw = self._widgets.pop(name)
                draw(self.key(f"offered-{name}"))

    def _files_of(self, slot: str) -> list[InputFile]:
        in_slot = self.files.get(slot, {}).values()
        named_by_slot = [file for file in self.all_files if slot.startswith(file.name)]
        return [*in_slot, *named_by_slot]

    # Widgets

    def pick(
        self,
        name: str,
        label: str,
        options: Sequence[Any],
        proposal: Any = None,
        *,
        none: str | None = None,
        show: Callable[[Any], str] = str,
        **more: Any,
    ) -> Any:
        """One of the options, or None. `none` is the label of picking nothing, if that may be."""

        def label_of(option: object) -> str | None:
            if option == _NOTHING:
                return none
            return show(option)

        options = list(options)
        preferences = [self.values.get(name), proposal]
        if none:
            options.insert(0, _NOTHING)
            preferences.append(_NOTHING)
        value = next((option for option in preferences if option in options), None)
        more["format_func"] = label_of
        more["index"] = None if value is None else 0  # only an empty box can be cleared
        return self._draw(name, value, st.selectbox, label, options, **more) or None

    def pick_many(
        self,
        name: str,
        label: str,
        options: Sequence[str],
        proposal: Sequence[str] = (),
        **more: Any,
    ) -> list[str]:
        """Any of the options. If none of those chosen is left among them, the proposal."""
        chosen = self.values.get(name, proposal)
        value = [option for option in chosen if option in options]
        if chosen and not value:
            value = list(proposal)
        return list(self._draw(name, value, st.multiselect, label, options, **more))

    def number(self, name: str, label: str, proposal: float | None = None, **more: Any) -> Any:
        value = self.values.get(name)
        if value is None:
            value = proposal
        more = {"value": None, "format": "%0.10g", "step": 1.0} | more
        return self._draw(name, value, st.number_input, label, **more)

    def decimal(self, name: str, label: str, proposal: float | None = None, **more: Any) -> Any:
        """From a text box, since a browser's number box drops a comma and reads 0,57 as 57."""
        proposed_text = "" if proposal is None else spelled(proposal)
        text = self.text(name, label, proposed_text, **more)
        if not text:
            return proposal
        try:
            return typed_number(label.replace("\\", ""), text)
        except InputError as error:
            remedy, _, _ = name.partition("/")
            raise InputError(str(error), remedy=remedy) from None

    def choose(
        self, name: str, label: str, options: Mapping[str, str], proposal: str, **more: Any
    ) -> str:
        """One of a few, all in view. `options` gives each one's label."""
        value = self.values.get(name)
        if value not in options:
            value = proposal
        more |= {"format_func": options.__getitem__, "required": True}
        return str(self._draw(name, value, st.segmented_control, label, list(options), **more))

    def text(self, name: str, label: str, proposal: str = "", **more: Any) -> str | None:
        typed = self._draw(name, self.values.get(name, proposal), st.text_input, label, **more)
        return typed.strip() or None

    def toggle(self, name: str, label: str, proposal: bool = False, **more: Any) -> bool:
        return bool(self._draw(name, self.values.get(name, proposal), st.toggle, label, **more))

    def grid(self, name: str, corner: str, rows: list[str], columns: list[str]) -> pd.DataFrame:
        """A table of numbers to type or paste into, with NaN where it is still empty."""
        typed: dict[Hashable, float] = self.values.setdefault(name, {})
        key = self.key(f"{name}-{hash((*rows, *columns))}")
        # The editor lays its edits over the data that it began with, so that must hold still.
        start = f"{name}-start"
        if key not in st.session_state or start not in self.values:
            cells = {column: _typed_column(typed, rows, column) for column in columns}
            self.values[start] = pd.DataFrame(cells, pd.Index(rows, name=corner), dtype=float)
        edited = st.data_editor(self.values[start], key=key, disabled=["_index"], placeholder="")
        typed.update(edited.stack().to_dict())
        return edited

    def _draw(self, name: str, value: object, widget: Any, /, *arguments: Any, **more: Any) -> Any:
        def keep(new_value: object) -> None:
            self.values[name] = new_value

        def draw(key: str) -> Any:
            return widget(*arguments, **more, **bound(key, value, keep))

        self._widgets[name] = draw
        if self._is_hiding:
            return value
        return draw(self.key(name))


def _typed_column(
    typed: Mapping[Hashable, float], rows: list[str], column: str
) -> list[float | None]:
    return [typed.get((row, column)) for row in rows]
