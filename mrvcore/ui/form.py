"""A visitor's private choices on one page. They outlive a page switch, and stay out of the URL."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Self, TypeVar

import pandas as pd
import streamlit as st

from mrvcore.errors import Doubt, InputError
from mrvcore.inputs.files import InputFile
from mrvcore.parameters import spelled, typed_number
from mrvcore.ui.controls import bound

Result = TypeVar("Result")


@dataclass
class Form:
    """Each widget shows the visitor's choice while that is possible, and else a proposal.

    A widget named after an error's remedy is offered again beside that error. A name such as
    "decimal/after" belongs to the file in that slot, or of that name.
    """

    page: str
    values: dict[str, Any] = field(default_factory=dict)
    files: dict[str, dict[str, InputFile]] = field(default_factory=dict)  # by slot and upload id
    example: str | None = None  # while the files are synthetic
    notes: dict[str, Any] = field(default_factory=dict)  # what a page remembers besides choices
    _results: dict[str, tuple[object, Any]] = field(default_factory=dict)
    _drawn: dict[str, Callable[[str], Any]] = field(default_factory=dict)

    @classmethod
    def of(cls, page: str) -> Self:
        form: Self = st.session_state.setdefault(f"form-{page}", cls(page))
        form._drawn.clear()
        return form

    def reset(self) -> None:
        self.values, self.files, self.notes, self._results, self.example = {}, {}, {}, {}, None

    def load_example(self, title: str, **files: InputFile) -> None:
        self.reset()
        self.files, self.example = {slot: {"": file} for slot, file in files.items()}, title

    @property
    def all_files(self) -> list[InputFile]:
        return [file for files in self.files.values() for file in files.values()]

    def key(self, name: str) -> str:
        return f"{self.page}-{name}"

    def latest(self, name: str, inputs: object, compute: Callable[[], Result]) -> Result:
        """Compute again only when the inputs have changed."""
        if name not in self._results or self._results[name][0] != inputs:
            self._results[name] = inputs, compute()
        result: Result = self._results[name][1]
        return result

    def offer(self, error: InputError | Doubt) -> None:
        for name in list(self._drawn):
            remedy, _, slot = name.partition("/")
            own = [file.name for file in self.files.get(slot, {}).values()]
            own += [file.name for file in self.all_files if slot.startswith(file.name)]
            if remedy == error.remedy and all(file in str(error) for file in own):
                self._drawn.pop(name)(self.key(f"offered-{name}"))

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
        """`none` is the label of picking nothing, where that is allowed."""
        options = [*([""] if none else []), *options]
        candidates = self.values.get(name), proposal, "" if none else None
        value = next((item for item in candidates if item in options), None)
        more |= {"format_func": lambda item: none if item == "" else show(item)}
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
        chosen = self.values.get(name, proposal)
        value = [item for item in chosen if item in options] or ([*proposal] if chosen else [])
        return list(self._draw(name, value, st.multiselect, label, options, **more))

    def number(self, name: str, label: str, proposal: float | None = None, **more: Any) -> Any:
        value = self.values.get(name)
        more = {"value": None, "format": "%0.10g", "step": 1.0} | more
        return self._draw(
            name, proposal if value is None else value, st.number_input, label, **more
        )

    def decimal(self, name: str, label: str, proposal: float | None = None, **more: Any) -> Any:
        """From a text box, since a browser's number box drops a comma and reads 0,57 as 57."""
        text = self.text(name, label, "" if proposal is None else spelled(proposal), **more)
        try:
            return typed_number(label.replace("\\", ""), text) if text else proposal
        except InputError as error:
            raise InputError(str(error), remedy=name.partition("/")[0]) from None

    def choose(
        self, name: str, label: str, options: Mapping[str, str], proposal: str, **more: Any
    ) -> str:
        """One of a few, all in view."""
        value = self.values[name] if self.values.get(name) in options else proposal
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
        if key not in st.session_state or f"{name}-start" not in self.values:
            cells = [[typed.get((row, column)) for column in columns] for row in rows]
            labels = pd.Index(rows, name=corner)
            self.values[f"{name}-start"] = pd.DataFrame(cells, labels, columns, dtype=float)
        start = self.values[f"{name}-start"]
        edited = st.data_editor(start, key=key, disabled=["_index"], placeholder="")
        typed.update(edited.stack().to_dict())
        return edited

    def _draw(self, name: str, value: object, widget: Any, /, *arguments: Any, **more: Any) -> Any:
        def keep(new: object) -> None:
            self.values[name] = new

        def draw(key: str) -> Any:
            return widget(*arguments, **more, **bound(key, value, keep))

        self._drawn[name] = draw
        return draw(self.key(name))
