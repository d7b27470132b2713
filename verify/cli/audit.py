"""subdiv-verify audit"""

import json
import re
from argparse import Namespace
from collections.abc import Iterator, Sequence
from pathlib import Path

from verify.auditing import baseline
from verify.auditing.result import Audit
from verify.auditing.run import audit_entries
from verify.cli.documents import renderer_for
from verify.cli.inputs import read_entries, show_notices, workers
from verify.cli.output import print_json, progress_bar, warn
from verify.errors import InputError, quoted
from verify.expectations import Outcome, Record, parse_expectations
from verify.files import read_bytes, write_atomically
from verify.reading.characters import decode
from verify.reading.scheme_files import load_json
from verify.reports.audit_facts import headline, rules
from verify.reports.audit_text import audit_report, comparison_table
from verify.reports.document import audits_document
from verify.reports.junit import Case, junit_xml
from verify.schemes.provenance import Failure, Reading
from verify.verdict import Verdict, exit_code

Judged = Sequence[tuple[Audit | Failure, list[Outcome]]]


def run(arguments: Namespace) -> int:
    expected = [word for text in arguments.expect for word in parse_expectations(text)]
    earlier = _earlier(arguments.against) if arguments.against else None
    render = renderer_for(arguments.report) if arguments.report else None
    entries = read_entries(arguments, arguments.sources)
    with workers(arguments, len(entries)) as executor, progress_bar("auditing", len(entries) > 1) as progress:
        results = audit_entries(entries, arguments.time_limit, executor, progress)
    judged = [
        (
            result,
            list(result.expect(*dict.fromkeys([*expected, *entry.expect])))
            if isinstance(result, Audit) and isinstance(entry, Reading)
            else [],
        )
        for entry, result in zip(entries, results, strict=True)
    ]
    if earlier is not None:
        _compare(judged, earlier)
    _show(judged, arguments)
    written = _write_certificates(results, arguments.certificate) if arguments.certificate else True
    if arguments.junit:
        write_atomically(arguments.junit, junit_xml("subdiv-verify audit", list(_cases(judged))))
    if render:
        write_atomically(
            arguments.report, render("Audit of subdivision schemes", audits_document(judged, arguments.show_rules))
        )
    if not written or any(isinstance(result, Failure) for result in results):
        return 2
    return exit_code(outcome.verdict for _, outcomes in judged for outcome in outcomes)


def _earlier(path: str) -> list[Record]:
    text = decode(read_bytes(path))
    try:
        return baseline.earlier_records(load_json(text))
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _compare(judged: Judged, earlier: list[Record]) -> None:
    audited = [(result.to_json(), outcomes) for result, outcomes in judged if isinstance(result, Audit)]
    partners, left_over = baseline.pair_up([record for record, _ in audited], earlier)
    for (record, outcomes), old in zip(audited, partners, strict=True):
        if old is None:
            warn(f"notice: {record['name']}: the earlier file has no result for it")
        else:
            outcomes.append(baseline.compare(record, old))
    if audited and left_over:
        names = ", ".join(quoted(old["name"]) for old in left_over)
        audited[-1][1].append(Outcome("against", Verdict.REFUTED, f"audited before and missing now: {names}"))


def _show(judged: Judged, arguments: Namespace) -> None:
    records, reports = [], []
    for result, outcomes in judged:
        records.append(result.to_json())
        if isinstance(result, Failure):
            warn(
                f"error: {result.error}"
                if result.name in result.error and result.name != "mask"
                else f"error: {result.name}: {result.error}"
            )
            continue
        show_notices(result.name, [n for n in result.notices if arguments.json or n.code != "repaired"])
        records[-1]["expectations"] = [outcome.to_json() for outcome in outcomes]
        if arguments.show_rules:
            records[-1]["rules"] = rules(result)
        if not arguments.json:
            reports.append(audit_report(result, outcomes, show_rules=arguments.show_rules))
    audits = [result for result, _ in judged if isinstance(result, Audit)]
    if arguments.json:
        print_json({"schemes": records})
    elif audits:
        print("\n\n".join(reports + [comparison_table(audits)] * (len(audits) > 1)), flush=True)
    for result, outcomes in judged if arguments.json or len(judged) > 1 else ():
        for outcome in outcomes:
            if outcome.verdict != Verdict.PROVED:
                warn(f"{result.name}: {outcome.expectation} is {outcome.verdict}: {outcome.found}")


def _write_certificates(results: Sequence[Audit | Failure], path: str) -> bool:
    """Whether every audited scheme got one."""
    in_folder = len(results) > 1 or Path(path).is_dir() or path.endswith("/")
    if in_folder:
        try:
            Path(path).mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(
                f"cannot make the folder {quoted(path, 200)} for the certificates: {error.strerror}"
            ) from None
    taken: set[str] = set()
    complete = True
    for result in (result for result in results if isinstance(result, Audit)):
        stem = re.sub(r"[^A-Za-z0-9=+-]+", "_", result.name).strip("_-")[:80] or "scheme"
        name = next(n for n in (stem, *(f"{stem}_{i}" for i in range(2, len(taken) + 2))) if n.lower() not in taken)
        taken.add(name.lower())
        try:
            write_atomically(
                Path(path) / f"{name}.json" if in_folder else path, json.dumps(result.certificate()) + "\n"
            )
        except InputError as error:
            warn(f"error: {error}")
            complete = False
    return complete


def _cases(judged: Judged) -> Iterator[Case]:
    for result, outcomes in judged:
        if isinstance(result, Failure):
            yield Case(result.name, "input", None, result.error)
        elif not outcomes:
            yield Case(result.name, "audited, with no expectation", Verdict.PROVED, headline(result))
        for outcome in outcomes:
            yield Case(result.name, outcome.expectation, outcome.verdict, outcome.found)
