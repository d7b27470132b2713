"""Prove Daubechies exponents to five decimals, and compare with the published table.

    python benchmarks/daubechies.py [N ...]

Each is one `audit` command. Its time limit grows until the bracket is narrower than 1e-5.
"""

import json
import sys
from decimal import Decimal
from pathlib import Path

from speed import measure_command

PUBLISHED = json.loads((Path(__file__).parent.parent / "tests" / "data" / "daubechies.json").read_text())["holder"]

for moments in sys.argv[1:] or PUBLISHED:
    for limit in (3, 15, 120, 600):
        seconds, megabytes, output = measure_command(
            ["audit", f"daubechies-{moments}", "--json", f"--time-limit={limit}"]
        )
        holder = json.loads(output)["schemes"][0]["holder"]
        lower, upper = Decimal(holder["lower"]), Decimal(holder["upper"])
        if upper - lower < Decimal("1e-5"):
            break
    printed, half = Decimal(PUBLISHED.get(moments, "NaN")), Decimal("5e-6")
    if printed.is_nan():
        agreement = ""
    elif printed - half <= lower and upper < printed + half:
        agreement = "agrees"
    else:
        agreement = (
            f"{printed} is {'compatible' if lower < printed + half and printed - half <= upper else 'not its rounding'}"
        )
    print(
        f"| {moments} | {lower:.9f} | {upper - lower:.0e} | {limit} | {seconds:.1f} | {megabytes:.0f} | {agreement} |",
        flush=True,
    )
