"""Every bearing and pier that a bridge's genes describe, as the static method takes them."""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

import numpy as np

from study.base.arrays import Floats, Ints
from study.base.errors import InputError, suggestion
from study.base.units import RATIO, plain_text
from study.design.members import Built, RcPier, Values
from study.inputs.bridge import Bridge, Support
from study.inputs.built_tables import RubberTable
from study.inputs.device_tables import DEVICE_KINDS
from study.inputs.schema import POSITIVE, checked_quantity
from study.inputs.slips import warn_once
from study.inputs.source import Source
from study.structure.sections import naming
from study.studies.bridge.problem import BridgeProblem
from study.studies.load_sharing import method
from study.studies.load_sharing.file import ShareTables, WithTable1, read_tables, switches
from study.studies.load_sharing.genes import Genes, all_bearings, buildable_piers, is_gene, require_genes
from study.studies.load_sharing.method import CONSTRAINTS, Seismicity, StaticModel, Weights

_SUM_TOLERANCE = 1.5e-4  # of the targets, so that three of 33.33% will do
_LOOSEST = 5.0  # m; a greater limit was meant in cm


@dataclass(frozen=True)
class PierChoices:
    genes: Genes
    combinations: Ints  # those that can be built, ascending
    piers: list[RcPier]  # one for each of them
    foundation: Built


@dataclass(frozen=True)
class SupportChoices:
    """What a `Support`'s indices of bearing and pier stand for."""

    name: str
    bearing: Genes
    pier: PierChoices | None

    @property
    def genes(self) -> list[Genes]:
        return [self.bearing, self.pier.genes] if self.pier else [self.bearing]

    def numbers(self, bearing: int, pier: int) -> dict[str, Values]:
        """Every key's value, by member."""
        numbers = {"bearing": self.bearing.numbers(bearing)}
        return numbers | (
            {"pier": self.pier.genes.numbers(self.pier.combinations[pier])} if self.pier else {}
        )


@dataclass(frozen=True)
class ShareStudy:
    problem: BridgeProblem
    file: ShareTables
    supports: list[SupportChoices]
    static: StaticModel

    @property
    def weights(self) -> Weights:
        coefficient, share = self.file.objective.coefficient_weight, self.file.objective.share_weight
        return Weights(coefficient / (coefficient + share), share / (coefficient + share))

    @property
    def gene_sizes(self) -> list[int]:
        return [size for support in self.supports for genes in support.genes for size in genes.shape]

    def decode(self, individuals: Ints) -> Ints:
        """Designs from (individuals, genes). An unbuildable section gives way to the next sound one."""
        designs = np.zeros((len(individuals), len(self.supports), 2), dtype=np.int64)
        for n, support in enumerate(self.supports):
            for member, genes in enumerate(support.genes):
                own, individuals = np.split(individuals, [len(genes.shape)], axis=1)
                designs[:, n, member] = genes.combination(own)
            if support.pier:
                designs[:, n, 1] = support.pier.combinations[:-1].searchsorted(designs[:, n, 1])
        return designs

    @cached_property
    def identity(self) -> dict[str, Any]:
        """All that the design method depends on, as JSON. The records and the dashpots stay out."""
        static, supports, rules = self.static, [], self.problem.bridge.file.rules
        for choices, support, leeway in zip(self.supports, static.supports, static.leeway, strict=True):
            limits = (support.allowed_displacement, support.allowed_strain, support.allowed_stress)
            own: dict[str, Any] = {"name": choices.name, "count": support.count}
            own |= {"deck_load": support.deck_load, "bearing": choices.bearing.forms}
            own["limits"] = [limit if math.isfinite(limit) else None for limit in limits]
            own["constraints"] = [name for name, times in zip(CONSTRAINTS, leeway, strict=True) if times == 1]
            if pier := choices.pier:
                springs = {
                    key: pier.foundation.along[key] for key in ("thickness", "sway", "coupling", "rocking")
                }
                left_out = np.setdiff1d(np.arange(pier.genes.combinations), pier.combinations)
                own |= {"pier": pier.genes.forms, "left_out": left_out, "foundation": springs}
            else:
                own["ductility"] = support.substructures.ductility[0]
            supports.append(own)
        return {
            "deck_weight": static.deck_weight,
            "seismic": asdict(static.seismicity),
            "targets": static.targets,
            "supports": supports,
            "pier_rules": rules.pier.build().hashed(),
            "buckling_safety": rules.rubber.build().buckling_safety,
        }


def read_share(source: Source) -> ShareStudy:
    problem = BridgeProblem.read(
        source, dynamic="motions" in source.document, schema=WithTable1, stays_free=is_gene
    )
    bridge, file = problem.bridge, read_tables(source)
    _require_method_applies(bridge, source)
    targets = _targets(file.objective.targets, [support.name for support in bridge.supports], source.name)
    leeway = np.array([_leeway(source, bridge, position) for position in range(len(bridge.supports))])
    # Without a pier to yield, nothing holds the force on an abutment below the elastic one.
    usual = method.ABUTMENT_DUCTILITY if any(support.table.pier for support in bridge.supports) else 1.0
    seismic = file.seismic
    abutment = method.abutment(seismic.abutment_ductility or usual)
    choices, supports = zip(
        *(_support(problem, support, abutment) for support in bridge.supports), strict=True
    )
    seismicity = Seismicity(seismic.ground, seismic.zone_factor, seismic.khc_floor, seismic.khe_floor)
    weight = bridge.deck.fixed(["weight"])["weight"]
    return ShareStudy(
        problem, file, list(choices), StaticModel(weight, seismicity, supports, targets, leeway)
    )


def _require_method_applies(bridge: Bridge, source: Source) -> None:
    name, rules = source.name, bridge.file.rules.pier
    if len(bridge.supports) < 2:
        raise InputError(f"{name}: supports: the load is shared among two or more, but there is only one")
    if rules.motion_type == "I":
        raise InputError(f"{name}: rules.pier.motion_type: only Type II's design coefficient is built in")
    if rules.least_strength:
        warn_once(source, "Load sharing does not use rules.pier.least_strength; it has seismic.khe_floor.")
    for path, member in bridge.parts.items():
        if member.kind in DEVICE_KINDS:
            raise InputError(f"{name}: {path}: load sharing is static, and takes no damper or stopper")
        is_pad = isinstance(member.table, RubberTable)
        if member.kind == "bearing" and (not is_pad or "qd" in member.values):
            key = "qd" if is_pad else "law"
            raise InputError(f"{name}: {path}.{key}: load sharing takes rubber pads without lead plugs")
        if member.kind == "bearing" and "layer_thickness" not in member.values:
            raise InputError(f"{name}: {path}.layer_thickness: is missing; the check of buckling needs it")
        if member.kind == "pier" and path not in bridge.built:
            raise InputError(f"{name}: {path}.width_along: is missing; load sharing takes a pier's section")
    require_genes(bridge.variables, name)


def _targets(given: object, supports: list[str], file: str) -> Floats:
    where, names = f"{file}: objective.targets", ", ".join(supports)
    if isinstance(given, Mapping):
        by_name = {plain_text(name): share for name, share in given.items()}
        for name in by_name:
            if name not in map(plain_text, supports):
                raise InputError(f"{where}.{name}: there is no such support. {suggestion(name, supports)}")
        if missing := [name for name in supports if plain_text(name) not in by_name]:
            raise InputError(f"{where}: {missing[0]} has no target; each of {names} needs one")
        given = [by_name[plain_text(name)] for name in supports]
    if not isinstance(given, list):
        raise InputError(f'{where}: must be a list with a share for each of {names}, such as ["10%", ...]')
    if len(given) != len(supports):
        raise InputError(f"{where}: has {len(given)} shares for {len(supports)} supports ({names})")
    shares = []
    for number, share in enumerate(given, 1):
        with naming(f"{where}[{number}]"):
            shares.append(checked_quantity(share, RATIO, POSITIVE))
    total = sum(shares)
    if abs(total - 1) > _SUM_TOLERANCE:
        hint = '; write ten per cent as "10%" or 0.1' if total > 10 else ""
        raise InputError(f"{where}: add up to {100 * total:,.6g}%, not 100%{hint}")
    return np.round(np.array(shares) / total, 12)


def _leeway(source: Source, bridge: Bridge, position: int) -> list[float]:
    on, support = switches(source, position), bridge.supports[position]
    limit = bridge.limits("longitudinal", support).get("bearing")
    if on.get("displacement", True) and not limit:
        raise InputError(
            f"{source.name}: limits.bearing: is missing; give the displacement that {support.name}'s "
            "bearings may take, or set constraints.displacement = false"
        )
    if limit and limit > _LOOSEST:
        raise InputError(
            f'{source.name}: limits.bearing: is {limit:g} m; write centimetres as "{limit:g} cm"'
        )
    return [1.0 if on.get(constraint, True) else math.inf for constraint in CONSTRAINTS]


def _support(
    problem: BridgeProblem, support: Support, abutment: method.Substructures
) -> tuple[SupportChoices, method.Support]:
    bridge, memo, pier = problem.bridge, problem.source.memo, None
    rubber, genes = bridge.file.rules.rubber.build(), Genes(support.members["bearing"])
    alike = ("bearings", repr(genes.forms), rubber)  # supports and cases mostly have the same genes
    if alike not in memo:
        memo[alike] = all_bearings(genes, rubber)
    if "pier" in support.members:
        sections = Genes(support.members["pier"])
        foundation = problem.builder.variant(support.members["foundation"].path, {})
        piers = buildable_piers(sections, problem.builder, foundation)
        pier = PierChoices(sections, np.array(list(piers)), list(piers.values()), foundation)
    limits = bridge.limits("longitudinal", support)
    return SupportChoices(support.name, genes, pier), method.Support(
        support.count,
        bridge.deck_load(support),
        memo[alike],
        method.piers_on(pier.piers, pier.foundation.along) if pier else abutment,
        limits.get("bearing", math.inf),
        limits.get("shear_strain", rubber.allowable_strain),
        rubber.allowable_stress,
    )
