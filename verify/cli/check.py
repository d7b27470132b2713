"""subdiv-verify check"""

import json
from argparse import Namespace
from collections.abc import Mapping
from typing import Any

from verify.certificates import checker
from verify.certificates.replay import CertificateError, check_certificate
from verify.cli.output import print_json, warn
from verify.errors import InputError
from verify.expectations import judge, parse_expectations
from verify.files import read_bytes
from verify.reports.certificate_text import certificate_report
from verify.verdict import exit_code


def run(arguments: Namespace) -> int:
    expected = [word for text in arguments.expect for word in parse_expectations(text)]
    try:
        certificate = checker.load(read_bytes(arguments.certificate))
    except checker.Malformed as error:
        raise InputError(f"malformed certificate: {error}") from None
    reading = None
    if arguments.scheme or arguments.mask:
        from verify.cli.inputs import read_one

        reading = read_one(arguments, [arguments.scheme] if arguments.scheme else [])
    try:
        claims = check_certificate(certificate)
        if reading is not None:
            from verify.explore.certified import is_certified_scheme

            if not is_certified_scheme(reading.scheme, certificate["scheme"]):
                raise CertificateError(f"step 'scheme' fails: the certificate is not about {reading.name}")
    except CertificateError as error:
        warn(f"rejected: {error}")
        if arguments.json:
            print_json({"verdict": "refuted", "reason": str(error)})
        return 1
    if expected and "ranges" in claims:
        raise InputError("--expect applies to the certificate of one scheme, not of a range")
    repaired = certificate.get("repaired") or (reading and reading.repaired and reading.repaired.to_json())
    words = [] if "ranges" in claims else list(dict.fromkeys([*expected, *(reading.expect if reading else ())]))
    record = words and _record(certificate["scheme"], claims) | {"repaired": repaired}
    outcomes = [judge(word, record or {}, repair_accepted=arguments.tolerance is not None) for word in words]
    if arguments.json:
        judged = [outcome.to_json() for outcome in outcomes]
        print_json(
            {
                "verdict": "proved",
                "scheme": certificate["scheme"],
                "claims": claims,
                "repaired": repaired,
                "expectations": judged,
            }
        )
    else:
        print(certificate_report(certificate["scheme"], claims, json.dumps(repaired) if repaired else None, outcomes))
    return exit_code(outcome.verdict for outcome in outcomes)


def _record(scheme: Mapping[str, Any], claims: Mapping[str, Any]) -> dict[str, Any]:
    """The proved claims, and what the mask itself shows."""
    mask, shift = list(map(checker.rational, scheme["mask"])), checker.rational(scheme["shift"])
    arity, first = checker.integer(scheme["arity"]), checker.integer(scheme["first_index"])
    kept = {k: a for k, a in enumerate(mask, first) if a and k % arity == 0}
    smoothness = checker.integer(claims["smoothness"]) if "smoothness" in claims else None
    return {
        **claims,
        "smoothness": smoothness,
        "shift": str(shift),
        "symmetric": mask == mask[::-1],
        "stepwise": shift == 0 and kept == {0: 1},
    }
