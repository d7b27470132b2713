"""subdiv-verify construct"""

from argparse import Namespace

from verify.auditing.run import audit
from verify.cli.output import print_json
from verify.construction.solver import construct
from verify.errors import InputError
from verify.reading.samples import parse_samples
from verify.reports.audit_text import audit_report
from verify.reports.construction_text import construction_report, system_text
from verify.reports.latex import mask_formula
from verify.schemes.provenance import Reading


def run(arguments: Namespace) -> int:
    try:
        samples = parse_samples(arguments.samples)
    except InputError as error:
        raise InputError(f"--samples: {error}") from None
    found = construct(
        arguments.arity,
        samples,
        arguments.reproduce,
        half_length=arguments.half_length,
        symmetric=not arguments.no_symmetry,
    )
    result = None
    if found.scheme is not None and not found.parameters:
        result = audit(Reading(found.scheme, "The mask"), time_limit=arguments.time_limit)
    system = system_text(found.system) if arguments.show_system and found.system else None
    latex = mask_formula(found.scheme) if arguments.latex and found.scheme else None
    if arguments.json:
        print_json(found.to_json() | {"audit": result and result.to_json(), "system": system, "latex": latex})
    else:
        warning = (
            "This mask solves the system, but its scheme DIVERGES." if result and result.convergent is False else None
        )
        parts = [construction_report(found), system, warning, audit_report(result) if result else None, latex]
        print("\n\n".join(filter(None, parts)))
    return 1 if found.scheme is None else 0
