"""How the findings of any module's claims become verdicts."""

import sys
from types import SimpleNamespace

import pytest

from verify import Claim, Finding, InputError, Settings, Verdict, prove
from verify.proofs.discovery import load_module, select
from verify.proofs.runner import run_claim, run_claims

QUICK = Settings()


def finding(verdict):
    return lambda settings: Finding(verdict, "scope")


@pytest.mark.parametrize(
    ("methods", "expected", "verdict", "standing"),
    [
        ({"numeric": "proved", "random": "proved"}, "proved", "supported", "undecided"),
        ({"exact": "proved", "random": "refuted"}, "proved", "refuted", "refuted"),
        ({"exact": "proved", "random": "undecided"}, "proved", "undecided", "undecided"),
        ({"exact": "refuted", "random": "undecided"}, "refuted", "refuted", "proved"),
        ({"exact": "proved"}, "refuted", "proved", "refuted"),
        ({"exact": "undecided"}, "undecided", "undecided", "undecided"),
        ({"exact": "certain"}, "proved", "undecided", "undecided"),
        ({}, "proved", "undecided", "undecided"),
    ],
)
def test_how_findings_become_a_verdict(methods, expected, verdict, standing):
    proof = run_claim(
        Claim("c", "here", "s", {name: finding(v) for name, v in methods.items()}, expected=Verdict(expected)), QUICK
    )
    assert (proof.verdict, proof.standing) == (verdict, standing)


def test_a_method_that_fails_decides_nothing():
    proof = run_claim(Claim("c", "here", "s", {"exact": finding("proved"), "other": lambda settings: 1 / 0}), QUICK)
    assert (proof.verdict, "ZeroDivisionError" in proof.scope) == ("undecided", True)


def test_the_scope_and_the_witness_are_those_of_the_verdict():
    methods = {
        "numeric": lambda settings: Finding(Verdict.PROVED, "some", witness="no"),
        "exact": lambda settings: Finding(Verdict.REFUTED, "all", witness="x = 1"),
    }
    record = run_claim(Claim("c", "here", "s", methods), QUICK).to_json()
    assert [record[key] for key in ("verdict", "scope", "witness")] == ["refuted", "all", "x = 1"]
    assert [method["verdict"] for method in record["methods"]] == ["supported", "refuted"]


def test_no_claim_is_skipped_or_hidden_by_another():
    a, b, other_a = (Claim(id, "here", "s", {"exact": finding("proved")}) for id in "aba")
    module = SimpleNamespace(__name__="m", first=a, second=b, again=a)
    assert [proof.claim for proof in run_claims(select(module, []), QUICK, "m")] == [a, b]
    assert select(module, ["b"]) == [b]
    for claims, ids in (([a, other_a], []), ([], []), ([a], ["b"]), ([a, "b"], [])):
        with pytest.raises(InputError):
            select(SimpleNamespace(__name__="m", CLAIMS=claims), ids)


def test_no_claim_of_a_package_is_skipped(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("sys.path", list(sys.path))
    package = tmp_path / "a_paper"
    package.mkdir()
    for name in ("__init__", "lemma", "_draft"):
        (package / f"{name}.py").write_text(
            "from verify import Claim, Finding\n"
            f"claim = Claim('{name}', 'here', 's', {{'random': lambda s: Finding('refuted', 'some', 1, s.seed)}})"
        )
    proofs = prove(module="a_paper", settings=Settings(seed=5, examples=7))
    assert [proof.claim.id for proof in proofs] == ["__init__", "lemma"]
    assert proofs[1].witness == "5. Replay with: subdiv-verify prove lemma --seed 5 --examples 7 --from a_paper"
    with pytest.raises(InputError, match="not the name of a module"):
        load_module("a_paper./lemma")
