"""Each site's hazard curve, its levels and its sources' shares; with the option `waves`, the waves too."""

from dataclasses import dataclass

from study.campaigns.campaign import Campaign, Document, warn
from study.inputs.plausibility import check_plausibility
from study.inputs.schema import validate
from study.inputs.source import Source
from study.studies.nomogram.file import NomogramFile
from study.studies.nomogram.site_results import describe_site
from study.studies.nomogram.sites import Site, read_site
from study.studies.nomogram.waves import site_waves


@dataclass(frozen=True)
class HazardStudy:
    file: NomogramFile
    sites: list[Site]


def prepare(source: Source, options: Document) -> HazardStudy:
    file = validate(NomogramFile, source.document, source.name)
    check_plausibility(source, file)
    return HazardStudy(file, [read_site(file, n, source, options["seed"]) for n in range(len(file.sites))])


def run(study: HazardStudy, campaign: Campaign) -> Document:
    sites = [
        describe_site(site, site_waves(site, campaign) if campaign.options.get("waves") else None, campaign)
        for site in study.sites
    ]
    warnings = warn([text for site in sites for text in site["warnings"]])
    return {"years": study.file.motions.years, "sites": sites, "warnings": warnings}
