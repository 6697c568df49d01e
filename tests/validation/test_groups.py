"""Every check of `emcorr validate` passes, can fail, and rests on nothing of emcorr's."""

import ast
from pathlib import Path

import pytest

from emcorr import antenna, chamber, io, radar
from emcorr.validation import groups, references
from emcorr.validation.checks import scatter

CHECKS = {check.name: check for field in groups.FIELDS for check in groups.checks_of(field)}
STATISTICAL = scatter(0).reason


def imports(package):
    for path in Path(package.__file__).parent.glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom):
                yield node.module
            elif isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)


@pytest.mark.parametrize("name", CHECKS)
def test_it_passes_within_a_tolerance_that_means_something(name):
    result = CHECKS[name].run(seed=1)  # the command's own tests take the default, 0
    assert result.passed, result
    tolerance = result.check.tolerance
    if tolerance.reason == STATISTICAL:
        assert tolerance.size <= 0.08
    elif tolerance.size > 1e-8:  # then the two differ for a reason, which the tolerance just holds
        assert result.error > tolerance.size / 10


def test_names_differ_and_every_module_has_a_field():
    assert len(CHECKS) == sum(len(groups.checks_of(field)) for field in groups.FIELDS)
    modules = {path.stem for path in Path(groups.__file__).parent.glob("[a-z]*.py")}
    assert modules == {name for names in groups.FIELDS.values() for name in names}


def test_references_use_nothing_of_emcorr():
    ours = {name for name in imports(references) if name.startswith("emcorr")}
    others = {name for name in ours if not name.startswith(references.__name__)}
    assert others == {"emcorr.core.types"}


def test_checks_use_only_what_is_public():
    private = ("emcorr.antenna.", "emcorr.chamber.", "emcorr.radar.", "emcorr.io.")
    assert [name for name in imports(groups) if name.startswith(private)] == []


def test_a_seed_gives_its_own_case():
    check = CHECKS["random layout: directivity"]
    assert check.run(1).value == check.run(1).value != check.run(2).value


def times(factor):
    return lambda right: lambda *args, **options: right(*args, **options) * factor


def scaling(name, factor):
    def wrong(right):
        def call(*args, **options):
            found = right(*args, **options)
            return found.assign({name: found[name] * factor})

        return call

    return wrong


def conjugating(right):
    return lambda *args, **options: right(*args, **options).conjugate()


def steering_backward(right):
    return lambda array, theta, phi: right(array, -theta, phi)


def overriding(**wrong):
    return lambda right: lambda *args, **options: right(*args, **(options | wrong))


@pytest.mark.parametrize(
    ("owner", "function", "fault", "name"),
    [
        # 120π for η
        (antenna.LineSource, "radiated_power", times(1.00069), "1.25-wavelength dipole: power"),
        (antenna.Array, "directivity", times(1 + 1e-11), "random layout: directivity"),
        (antenna.Array, "steer", steering_backward, "dipoles over ground: directivity"),
        (antenna.Aperture, "directivity", times(1 + 1e-11), "uniform disc: directivity"),
        (antenna, "mutual_impedance", conjugating, "in echelon: mutual reactance"),
        (antenna.Wires, "directivity", times(0.99), "3-element Yagi: gain"),
        (chamber.Response, "variance", times(2), "build-up of the field"),
        (chamber, "crossing_rate", times(1.05), "level crossings of a Rice field"),
        (chamber, "correlation", scaling("lambda2", 1.06), "spectral moment lambda2"),
        (chamber, "analyze", scaling("k_factor_high", 0.8), "K factor: coverage of 95 % interval"),
        (chamber, "efficiency", overriding(volume=33), "efficiency by two antennas"),
        (chamber, "uniformity", scaling("uniformity_db", 1.001), "field uniformity"),
        (radar, "backscatter", times(1 + 1e-9), "Kirchhoff backscatter"),
        (radar, "sphere_echo", overriding(kernel="report"), "lossy sphere: cross-section"),
        (radar, "sphere_echo", overriding(kernel="report"), "oval body: depolarized echo"),
        (io, "read_campaign", conjugating, "Touchstone in dB: S21"),
    ],
)
def test_a_fault_in_emcorr_fails_its_check(monkeypatch, owner, function, fault, name):
    monkeypatch.setattr(owner, function, fault(getattr(owner, function)))
    result = CHECKS[name].run()
    assert not result.problem
    assert not result.passed
