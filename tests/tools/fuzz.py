"""Coverage-guided fuzzing of the readers:  tox -e fuzz -- [SECONDS [TARGET ...]]

Anything but a result or a clear refusal is a fault, and so is a run past the caps on time and memory.
The input of a fault is kept in build/fuzz.
"""

import contextlib
import json
import subprocess
import sys
from pathlib import Path

import atheris

ROOT = Path(__file__).resolve().parents[2]
DATA, WORK = ROOT / "tests" / "data", ROOT / "build" / "fuzz"
CAPS = ["-timeout=10", "-rss_limit_mb=2048", "-max_len=16384"]
WORDS = [
    r"\frac",
    r"\sqrt",
    r"\left\{",
    r"\right\}",
    r"\begin{bmatrix}",
    "sqrt(",
    "Rational(",
    "CRootOf(",
    "p[2i]=",
    "p[i+1]",
    "a_{-1}=",
    "z^-",
    "e-",
    "√",
    "²",
    "null",
    "true",
    '"set"',
    '"rules"',
]
MASKS = [
    "p[2i] = p[i]\np[2i+1] = (p[i] + p[i+1])/2",
    "k;a\n-1;0,5\n0;1\n1;0,5",
    "w = 1/16; m = 2; a = [-w 0 1/2+w 1 1/2+w 0 -w];",
    "0.333333 0.666667 1 0.666667 0.333333",
    "CRootOf(x**3 + x - 1, 0), 1, 1 - CRootOf(x**3 + x - 1, 0)",
    '[{"arity": 2, "mask": ["w", 1, 0.5], "set": {"w": "1/2"}, "shift": "0", "first_index": 1, "expect": ["C0"]}]',
    '{"rules": [{"offset": 0, "weights": [1]}, {"offset": 0, "weights": [0.5, 0.5]}]}',
]


def seeds(target):
    if target == "masks":
        return [
            text.encode()
            for text in (*MASKS, *(case["text"] for case in json.loads((DATA / "spellings.json").read_text())))
        ]
    if target == "polygons":
        return [b"x,y\n0,0\n1.5,2e3\n", b"title\n0,5;1/3\r\n-2;sqrt(2)", b'"1,5"\t2\n3\t4']
    return [path.read_bytes() for path in DATA.glob("certificate-*.json")]


def fuzz(target, seconds):
    with atheris.instrument_imports(include=["verify"]):
        from verify.certificates import checker, replay
        from verify.errors import InputError
        from verify.reading import characters, polygons, sources

    def masks(data):
        sources.read_scheme(
            characters.decode(data), arity=[None, 2, 3][len(data) % 3], tolerance=[None, "1e-3"][len(data) % 7 == 0]
        )

    def one_input(data):
        with contextlib.suppress(InputError, replay.CertificateError, checker.Malformed):
            if target == "masks":
                masks(data)
            elif target == "polygons":
                polygons.parse_polygon(characters.decode(data), exact=bool(len(data) % 2))
            else:
                replay.check_certificate(checker.load(data))

    corpus = WORK / target
    corpus.mkdir(parents=True, exist_ok=True)
    for i, seed in enumerate(seeds(target)):
        (corpus / f"seed-{i}").write_bytes(seed)
    words = WORK / "words"
    words.write_text("".join('"' + "".join(f"\\x{byte:02x}" for byte in word.encode()) + '"\n' for word in WORDS))
    options = [f"-max_total_time={seconds}", f"-dict={words}", f"-artifact_prefix={corpus}-", "-print_final_stats=1"]
    atheris.Setup([sys.argv[0], str(corpus), *options, *CAPS], one_input)
    atheris.Fuzz()


if __name__ == "__main__":
    seconds, *targets = sys.argv[1:] or ["60"]
    if len(targets) == 1:
        fuzz(targets[0], seconds)
    # libFuzzer ends its process, so each target gets its own.
    commands = (
        [sys.executable, __file__, seconds, target] for target in targets or ("masks", "polygons", "certificates")
    )
    sys.exit(max(abs(subprocess.run(command).returncode) for command in commands))
