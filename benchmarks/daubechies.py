"""Prove Daubechies exponents to five decimals, and compare with the published table.

    python benchmarks/daubechies.py [N ...]

Each is one `audit` command. Its time limit grows until the bracket fixes five rounded decimals.
"""

import json
import sys
from decimal import Decimal
from pathlib import Path

from speed import measure_command

PUBLISHED = json.loads((Path(__file__).parent.parent / "tests" / "data" / "daubechies.json").read_text())["holder"]

for moments in sys.argv[1:] or PUBLISHED:
    for limit in (3, 20, 120, 600):
        seconds, megabytes, output = measure_command(
            ["audit", f"daubechies-{moments}", "--json", f"--time-limit={limit}"]
        )
        holder = json.loads(output)["schemes"][0]["holder"]
        lower, upper = Decimal(holder["lower"]), Decimal(holder["upper"])
        if round(lower, 5) == round(upper, 5):
            break
    printed = Decimal(PUBLISHED.get(moments, "NaN"))
    agreement = (
        "" if printed.is_nan() else "agrees" if round(lower, 5) == round(upper, 5) == printed else f"printed {printed}"
    )
    print(
        f"| {moments} | {lower:.9f} | {upper - lower:.0e} | {limit} | {seconds:.1f} | {megabytes:.0f} | {agreement} |",
        flush=True,
    )
