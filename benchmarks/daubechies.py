"""Prove Daubechies exponents to five decimals, and compare with the published table.

    python benchmarks/daubechies.py [N ...]

Each row is one `audit` command. Its time limit grows until both ends round to the same five decimals.
"""

import json
import sys
from decimal import Decimal
from pathlib import Path

from speed import measure_command

PUBLISHED = json.loads((Path(__file__).parent.parent / "tests" / "data" / "daubechies.json").read_text())["holder"]
# The exact steps run past the limit, and the whole command may take ten minutes.
LONGEST_LIMIT = 480


def time_limits(moments):
    limit = round(3 * max(1, moments / 40) ** 3.5)
    while limit < LONGEST_LIMIT:
        yield limit
        limit *= 4
    yield LONGEST_LIMIT


def remark(moments, lower, upper):
    if round(lower, 5) != round(upper, 5):
        return "**fifth decimal open**"
    if moments not in PUBLISHED:
        return ""
    return "agrees" if Decimal(PUBLISHED[moments]) == round(lower, 5) else f"**{PUBLISHED[moments]}**"


for moments in sys.argv[1:] or PUBLISHED:
    for limit in time_limits(int(moments)):
        seconds, megabytes, output = measure_command(
            ["audit", f"daubechies-{moments}", "--json", f"--time-limit={limit}"]
        )
        holder = json.loads(output)["schemes"][0]["holder"]
        # No exponent exceeds the number of moments.
        lower, upper = Decimal(holder["lower"]), Decimal(holder["upper"] or moments)
        if round(lower, 5) == round(upper, 5):
            break
    cells = (moments, str(lower)[:-3], f"{upper - lower:.0e}", limit, f"{seconds:.1f}", f"{megabytes:.0f}")
    print("|", " | ".join(map(str, (*cells, remark(moments, lower, upper)))), "|", flush=True)
