"""The second paper's loop: optimise without the pile check, check, raise the smallest foundation, repeat."""

from dataclasses import replace

from study.base.errors import InputError
from study.campaigns.campaign import Campaign, Document
from study.inputs.values import Choices
from study.studies.bridge.choosing import menus_of
from study.studies.bridge.discrete import search
from study.studies.bridge.problem import BridgeProblem


def foundation_ranks(problem: BridgeProblem) -> dict[str, str]:
    """For each support whose foundation has a choice, the name of that variable."""
    ranks: dict[str, str] = {}
    for support in problem.bridge.supports:
        variables = support.members["foundation"].variables if "foundation" in support.members else []
        names = [variable.name for variable in variables if isinstance(variable.form, Choices)]
        if len(names) > 1:
            raise InputError(
                f"{problem.source.name}: {support.name}.foundation: the paper's method raises one rank, and "
                f"this has {len(names)} sets of choices; list its `alternatives`, or use the default method"
            )
        if names:
            ranks[support.name] = names[0]
    return ranks


def follow_paper(problem: BridgeProblem, campaign: Campaign) -> Document:
    """The last pass, with every pass under `passes`. It ends failing when no foundation can be raised."""
    names = [variable.name for variable in problem.variables]
    menus = {names[menu.columns[0]]: menu for menu in menus_of(problem)}
    ranks = foundation_ranks(problem)
    passes: list[Document] = []
    while True:
        found = search(problem, list(menus.values()), campaign, f"Pass {len(passes) + 1}", piles=False)
        smallest = {name: float(menus[name].options[0, 0]) for name in ranks.values()}
        passes.append(found | {"smallest_allowed": smallest, "pile_yielding_enforced": False})
        failing = {
            ranks.get(check["support"]) for check in passes[-1]["pile_yielding"] if not check["passed"]
        }
        raised = {
            name: replace(menu, options=menu.options[1:])
            for name, menu in menus.items()
            if name in failing and len(menu.options) > 1
        }
        if not raised:
            return passes[-1] | {"designs": sum(each["designs"] for each in passes), "passes": passes}
        menus |= raised
