"""The answer of `construct` for a terminal."""

from verify.algebra.fields import to_expr
from verify.construction.result import Construction
from verify.construction.system import System
from verify.reports.audit_facts import signed_sum
from verify.reports.audit_text import columns, labelled


def system_text(system: System) -> str:
    field = system.samples.field
    names = [f"b{i}" for i in range(1, len(system.unknowns) + 1)]
    rows = [
        [f"[{e.label}]", *(str(to_expr(field, x)) for x in e.row), "|", str(to_expr(field, e.right))]
        for e in system.equations
    ]
    powers = ", ".join(
        f"{name} at {' and '.join(f'z^{k}' for k in sorted(ks))}"
        for name, ks in zip(names, system.unknowns, strict=True)
    )
    return "\n".join(
        [
            f"The system (42), {len(rows)} × {len(names)}, without rows that repeat or are zero:",
            columns([["", *names, "", ""], *rows], ">"),
            labelled("Unknowns", f"the coefficients of B(z) in (38), with d = {system.factors}: {powers or 'none'}"),
        ]
    )


def construction_report(found: Construction) -> str:
    if found.scheme is None:
        if found.searched_to:
            scope = f" with half-length up to {found.searched_to}"
        else:
            scope = f" with half-length {found.half_length}" if found.system else ""
        lines = [
            f"No scheme{scope}{', for general values of the parameters' * bool(found.conditions)}: {found.reason}."
        ]
        if found.combination:
            terms = signed_sum([(weight, f"[{label}]") for label, weight in found.combination], str)
            lines.append(labelled("Because", f"{terms} reads 0 = 1, where [φ(x)] is the refinement equation at x"))
        if found.conditions:
            lines.append(labelled("Except", "possibly where " + " and ".join(f"{c} = 0" for c in found.conditions)))
        return "\n".join(lines)
    shortest = f", the shortest (the search goes up to {found.searched_to})" if found.searched_to else ""
    kind = f"A family in {', '.join(map(str, found.parameters))}" if found.parameters else "A unique mask"
    lines = [f"{kind}, of arity {found.arity} and half-length {found.half_length}{shortest}."]
    lines += [
        labelled("Forced", f"{name} = {value}; the system has no solution otherwise")
        for name, value in found.forced.items()
    ]
    entries = list(enumerate(found.scheme.mask, found.scheme.first_index))
    if not found.parameters:
        return "\n".join(
            [*lines, labelled(f"From a[{found.scheme.first_index}]", ", ".join(map(str, found.scheme.mask)))]
        )
    mirror = entries[0][0] + entries[-1][0]
    for k, a in entries[: (len(entries) + 1) // 2] if found.scheme.symmetric else entries:
        lines.append(f"  a[{k}] = " + f"a[{mirror - k}] = " * (found.scheme.symmetric and mirror != 2 * k) + str(a))
    lines += [labelled("Degenerates", f"where {where} = 0: {effect}") for where, effect in found.degenerate]
    lines.append("Solving the system does not make a scheme converge: audit a member, or use the range command.")
    return "\n".join(lines)
