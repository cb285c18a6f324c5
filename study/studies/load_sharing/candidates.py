"""A load-sharing study file, read and checked."""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

import numpy as np

from study.base.arrays import Floats, Ints
from study.base.errors import InputError, suggestion
from study.base.units import RATIO, plain_text
from study.design.members import Built, RcPier, Values, carried_weight
from study.inputs.bridge_tables import CONDITIONS
from study.inputs.builders import Builder
from study.inputs.members import Member
from study.inputs.schema import POSITIVE, checked_quantity, validate
from study.inputs.source import Source
from study.inputs.typical import read_supports
from study.motions.record import Record
from study.structure.sections import naming
from study.structure.transverse import is_mirrored
from study.studies.load_sharing import method
from study.studies.load_sharing.file import ShareFile, ShareSupport
from study.studies.load_sharing.genes import (
    DYNAMIC_KEYS,
    MOST_BEARINGS,
    MOST_SECTIONS,
    Genes,
    all_bearings,
    buildable_piers,
)
from study.studies.load_sharing.method import CONSTRAINTS, Problem, Seismicity, Weights

_SUM_TOLERANCE = 1.5e-4  # of the targets, so that three of 33.33% will do


@dataclass(frozen=True)
class PierChoices:
    genes: Genes
    combinations: Ints  # those that can be built, ascending
    piers: list[RcPier]  # one for each of them
    foundation: Built

    def chosen(self, design: dict[str, float]) -> RcPier:
        return self.piers[int(self.combinations.searchsorted(self.genes.combination_of(design)))]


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
    file: ShareFile
    supports: list[SupportChoices]
    problem: Problem
    records: list[Record]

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
        problem, supports = self.problem, []
        for choices, support, leeway in zip(self.supports, problem.supports, problem.leeway, strict=True):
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
            "deck_weight": problem.deck_weight,
            "seismic": asdict(problem.seismicity),
            "targets": problem.targets,
            "supports": supports,
            "pier_rules": asdict(self.file.rules.pier.build()),
            "buckling_safety": self.file.rules.rubber.build().buckling_safety,
        }


def read_share(source: Source) -> ShareStudy:
    name = source.name
    file = validate(ShareFile, source.document, name)
    tables = read_supports(ShareSupport, file.supports, file.typical, name, set(ShareFile.model_fields))
    if len(tables) < 2:
        raise InputError(f"{name}: supports: the load is shared among two or more, but there is only one")
    if file.rules.pier.motion_type == "I":
        raise InputError(f"{name}: rules.pier.motion_type: only Type II's design coefficient is built in")
    if file.rules.pier.least_strength:
        raise InputError(
            f"{name}: rules.pier.least_strength: is not used here; set seismic.khe_floor instead"
        )
    targets = _targets(file.objective.targets, [table.name for table in tables], name)
    leeway = np.array([_leeway(file, table, name) for table in tables])
    loads = _deck_loads(file, tables, name)
    records = file.motions.load(source) if file.motions else []

    # Without a pier to yield, nothing holds the force on an abutment below the elastic one.
    usual = method.ABUTMENT_DUCTILITY if any(table.pier for table in tables) else 1.0
    abutment = method.abutment(file.seismic.abutment_ductility or usual)
    built = [_support(source, file, *pair, abutment) for pair in zip(tables, loads, strict=True)]
    seismic = file.seismic
    seismicity = Seismicity(seismic.ground, seismic.zone_factor, seismic.khc_floor, seismic.khe_floor)
    problem = Problem(file.deck.weight, seismicity, [support for _, support in built], targets, leeway)
    return ShareStudy(file, [choices for choices, _ in built], problem, records)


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


def _leeway(file: ShareFile, table: ShareSupport, name: str) -> list[float]:
    """A support's own switches beat the general ones."""
    switches = {key: on for owner in (file, table) for key, on in owner.constraints if on is not None}
    if switches.get("displacement", True) and not (table.limits.bearing or file.limits.bearing):
        raise InputError(
            f"{name}: limits.bearing: is missing; give the displacement that {table.name}'s bearings may "
            "take, or set constraints.displacement = false"
        )
    return [1.0 if switches.get(constraint, True) else math.inf for constraint in CONSTRAINTS]


def _deck_loads(file: ShareFile, tables: list[ShareSupport], name: str) -> list[float]:
    weight, spans, counts = file.deck.weight, file.deck.spans, [table.count for table in tables]
    if spans:
        with naming(f"{name}: deck.spans"):
            is_mirrored(spans, counts)
    return [
        table.deck_load or carried_weight(weight, spans, n, sum(counts)) for n, table in enumerate(tables)
    ]


def _support(
    source: Source, file: ShareFile, table: ShareSupport, deck_load: float, abutment: method.Substructures
) -> tuple[SupportChoices, method.Support]:
    rubber = file.rules.rubber.build()
    genes = Genes.of(Member.of(source.name, f"{table.name}.bearing", table.bearing), MOST_BEARINGS)
    memo = ("bearings", repr(genes.forms), rubber)  # supports and cases mostly have the same genes
    if memo not in source.memo:
        source.memo[memo] = all_bearings(genes, rubber)
    pier = _piers(source.name, file, table, deck_load)
    support = method.Support(
        table.count,
        deck_load,
        source.memo[memo],
        method.piers_on(pier.piers, pier.foundation.along) if pier else abutment,
        table.limits.bearing or file.limits.bearing or math.inf,
        table.limits.shear_strain or file.limits.shear_strain or rubber.allowable_strain,
        rubber.allowable_stress,
    )
    return SupportChoices(table.name, genes, pier), support


def _piers(name: str, file: ShareFile, table: ShareSupport, deck_load: float) -> PierChoices | None:
    if not (table.pier and table.foundation):
        return None
    for key in DYNAMIC_KEYS if file.motions else ():
        if not getattr(table.pier, key):
            raise InputError(f"{name}: {table.name}.pier.{key}: is missing; the dynamic check needs it")
    member = Member.of(name, f"{table.name}.foundation", table.foundation, CONDITIONS["foundation"])
    for variable in member.variables:
        key = variable.role.partition(".")[2]
        raise InputError(f"{name}: {member.path}.{key}: takes one value, for foundations have no genes")
    numbers = {key: float(value) for key, value in member.resolve({}).items()}
    with naming(f"{name}: {member.path}"):
        foundation = Builder(file.rules, None, ["longitudinal"]).build(table.foundation, numbers, 0.0)
    genes = Genes.of(Member.of(name, f"{table.name}.pier", table.pier), MOST_SECTIONS)
    piers = buildable_piers(genes, deck_load, foundation, file.rules.pier.build())
    return PierChoices(genes, np.array(list(piers)), list(piers.values()), foundation)
