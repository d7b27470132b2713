"""subdiv-verify catalogue"""

from argparse import Namespace

from verify.cli.output import print_json
from verify.reports.audit_text import columns
from verify.schemes.catalogue import descriptions


def run(arguments: Namespace) -> int:
    if arguments.json:
        print_json({"catalogue": [{"name": name, "note": note} for name, note in descriptions().items()]})
    else:
        print(columns(list(descriptions().items())))
    return 0
