"""The flags that name each campaign's tables: its samples, batches, strata and drawn points."""

import argparse
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from mrvcore.analysis.request import CampaignTable, campaigns_of, roles, visits
from mrvcore.analysis.request.lists import split_labels
from mrvcore.cli.reading import source, split_role
from mrvcore.errors import InputError
from mrvcore.inputs.tables.reader import Source
from mrvcore.wording import listing

_ROLES = (
    "The first campaign's ROLE is before, and the last one's is after. Any others are between-1, "
    "between-2 and so on."
)


class _ControlTables(argparse.Action):
    """Also notes how many campaigns were named before the flag."""

    def __call__(self, _: Any, arguments: argparse.Namespace, paths: Any, flag: Any = None) -> None:
        arguments.control = paths
        arguments.named_before_control = len(_named_campaigns(arguments))


def add_campaign_flags(parser: argparse.ArgumentParser, *, is_change: bool) -> None:
    group = parser.add_argument_group("campaigns", _ROLES if is_change else None)
    if is_change:
        names = [
            parser.add_argument("before", help="the first campaign's table"),
            parser.add_argument("after", help="the next campaign's table"),
            parser.add_argument("later", nargs="*", help="more campaigns, each ending a period"),
        ]
        for name in names:  # `--control` may come first and take them up, so `_paths` checks
            name.required = False
        group.add_argument(
            "--control",
            nargs="+",
            action=_ControlTables,
            metavar="FILE",
            help="Samples from control sites: a table for each campaign, from the earliest.",
        )
    else:
        parser.add_argument("samples", help="a table with a row for each point, or a layer of them")
    group.add_argument("--dates", metavar="2020,2025", help="A year or ISO day for each campaign.")
    helps = {
        "--append": "More rows of one campaign, such as a second lab batch: after:batch2.csv.",
        "--drawn": "The drawn points or the field pack, to name those that never came back.",
        "--strata": "Each stratum's label, area in ha, and optionally covariate means. With a "
        "role, it holds for that campaign alone: after:strata2025.csv.",
    }
    for flag, help in helps.items():
        group.add_argument(flag, action="append", default=[], metavar="[ROLE:]FILE", help=help)


def campaign_tables(arguments: argparse.Namespace) -> tuple[CampaignTable, ...]:
    project_paths, control_paths = _paths(arguments)
    project = _sources(arguments, project_paths)
    controls = _sources(arguments, control_paths, role_prefix="control-")
    dates = [date or None for date in split_labels(arguments.dates or "")]
    campaigns = campaigns_of(project, controls, dates)

    batches = _batches(arguments, campaigns)
    strata = _by_role("--strata", arguments.strata, campaigns[: len(project)])
    drawn = _drawn_paths(arguments, campaigns)

    def side_table(kind: str, paths: dict[str | None, str], role: str) -> Source | None:
        if role not in paths:
            return None
        return source(paths[role], arguments, f"{kind}-{role}")

    return tuple(
        replace(
            campaign,
            appended=tuple(batches[campaign.role]),
            strata=side_table("strata", strata, campaign.role),
            drawn=side_table("drawn", drawn, campaign.role),
        )
        for campaign in campaigns
    )


def shared_strata(arguments: argparse.Namespace) -> Source | None:
    """The table of strata that was given with no role."""
    paths = [path for role, path in map(split_role, arguments.strata) if role is None]
    if not paths:
        return None
    return source(paths[-1], arguments, "strata")


def _named_campaigns(arguments: argparse.Namespace) -> list[str]:
    names = [arguments.before, arguments.after, *(arguments.later or ())]
    return [name for name in names if name is not None]


def _paths(arguments: argparse.Namespace) -> tuple[list[str], list[str]]:
    """The project's tables, and those of the control sites."""
    if "samples" in arguments:
        return [arguments.samples], []
    project = _named_campaigns(arguments)
    controls = arguments.control or []
    took_up_campaigns = (
        len(controls) > 2 and arguments.named_before_control < 2 and len(controls) != len(project)
    )
    if took_up_campaigns:  # as in: --control cA cB A B
        _require_no_control(controls[2])
        position = arguments.named_before_control
        project[position:position] = controls[2:]
        controls = controls[:2]
    if len(project) < 2:
        raise InputError(
            "A change needs the tables of two campaigns, the earlier one first. If one table holds "
            "both, name it twice and select each, as in --where before:year=2020 --where "
            "after:year=2025. That also selects columns such as soc_2020, for --target soc."
        )
    return project, controls


def _require_no_control(path: str) -> None:
    if roles.names_controls(path.replace("\\", "/").rpartition("/")[2]):
        raise InputError(
            f"{path} could be a third table of control sites, or the project's first campaign. "
            "Name the project's campaigns first, and --control after them."
        )


def _sources(
    arguments: argparse.Namespace, paths: Sequence[str], role_prefix: str = ""
) -> list[Source]:
    named = zip(paths, visits(len(paths)), strict=True)
    return [source(path, arguments, role_prefix + visit) for path, visit in named]


def _batches(
    arguments: argparse.Namespace, campaigns: Sequence[CampaignTable]
) -> dict[str, list[Source]]:
    """The appended tables, by the role of their campaign."""
    batches: dict[str, list[Source]] = {campaign.role: [] for campaign in campaigns}
    for number, text in enumerate(arguments.append, start=1):
        role, path = split_role(text)
        if role is None and len(campaigns) > 1:
            choices = listing([f"{role}:FILE" for role in batches], "or")
            raise InputError(f"Say which campaign {path} belongs to: --append {choices}.")
        role = role or campaigns[0].role
        _require_role("--append", role, campaigns)
        batches[role].append(source(path, arguments, f"append-{number}", batch_of=role))
    return batches


def _drawn_paths(
    arguments: argparse.Namespace, campaigns: Sequence[CampaignTable]
) -> dict[str | None, str]:
    """A file with no role is for every campaign of the project that has no other."""
    paths = _by_role("--drawn", arguments.drawn, campaigns)
    for campaign in campaigns:
        if None in paths and not campaign.is_control:
            paths.setdefault(campaign.role, paths[None])
    return paths


def _by_role(
    flag: str, texts: Sequence[str], campaigns: Sequence[CampaignTable]
) -> dict[str | None, str]:
    """Each path under the role that it was given, or under None."""
    paths: dict[str | None, str] = {}
    for role, path in map(split_role, texts):
        if role is not None:
            _require_role(flag, role, campaigns)
        paths[role] = path
    return paths


def _require_role(flag: str, role: str, campaigns: Sequence[CampaignTable]) -> None:
    known = [campaign.role for campaign in campaigns]
    if role not in known:
        raise InputError(f"{flag} takes the role {listing(known, 'or')} here, not {role}.")
