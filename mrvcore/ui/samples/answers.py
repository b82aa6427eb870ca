"""The visitor's answers to the options of a request, as the page's steps gather them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from mrvcore.analysis.request import OPTIONS, CampaignTable, Request
from mrvcore.analysis.request.declaring import DeclaredOption, OptionGroup, OptionKind
from mrvcore.inputs.tables.keys import possible_keys, with_keys
from mrvcore.inputs.tables.proposals import candidates
from mrvcore.inputs.tables.table import Table
from mrvcore.ui.declared import ask_option
from mrvcore.ui.form import Form


@dataclass
class Answers:
    form: Form
    campaigns: tuple[CampaignTable, ...] = ()
    _values: dict[str, object] = field(default_factory=dict)

    @property
    def table(self) -> Table:
        """The first campaign's, whose columns the widgets offer."""
        return self.campaigns[0].source.table()

    def keys_for(self, name: str) -> list[str]:
        """The keys of several columns that an option may take, with the one that it holds."""
        table = self.table
        keys = possible_keys(table, candidates(table, "id"))
        held = str(self.form.values.get(OPTIONS[name].flag) or "")
        if held not in table.columns and held in with_keys(table, [held]).columns:
            keys.append(held)
        return list(dict.fromkeys(keys))

    @property
    def is_change(self) -> bool:
        return sum(not campaign.is_control for campaign in self.campaigns) > 1

    @property
    def saved(self) -> Request | None:
        """The request of the project that was opened. It may hold more than the page would ask."""
        opened = self.form.notes.get("opened")
        return opened.project.request if opened else None

    @property
    def controls(self) -> list[CampaignTable]:
        return [campaign for campaign in self.campaigns if campaign.is_control]

    def ask(self, name: str, proposal: object = None, **more: Any) -> Any:
        """Draw the widget of the option of this name, and keep its answer. See `ask_option`."""
        option = OPTIONS[name]
        if "among" not in more:
            more["among"] = self._columns_for(option)
        answer = ask_option(self.form, option, proposal, **more)
        self._values[name] = answer
        return answer

    def ask_plain(self, group: type[OptionGroup]) -> None:
        """Ask for each option of the group that applies, and that no step places itself."""
        for option in group.declared():
            if not option.placed and self._applies(option):
                self.ask(option.name)

    def state(self, **values: object) -> None:
        """Keep answers that come from the files, or from widgets of a step's own."""
        self._values.update(values)

    def get(self, name: str) -> Any:
        """The answer so far, or None."""
        return self._values.get(name)

    def request(self) -> Request:
        return Request.of(self.campaigns, **self._values)

    def _applies(self, option: DeclaredOption) -> bool:
        if option.change_only and not self.is_change:
            return False
        return option.shown_with is None or bool(self.get(option.shown_with))

    def _columns_for(self, option: DeclaredOption) -> Sequence[str] | None:
        if option.is_key:
            return [*self.table.columns, *self.keys_for(option.name)]
        if option.kind is OptionKind.COLUMN:
            return self.table.columns
        if option.kind is OptionKind.NUMERIC_COLUMN:
            return self.table.numeric_columns
        return None
