"""What ``emcorr radar echo`` says: its subject, findings and methods."""

import math

from emcorr.cli.radar.display import level_style, short_style
from emcorr.cli.radar.echo.study import Study
from emcorr.radar.echoes.echo import Echo

_FORMS = {"delay": "against delay", "doppler": "against Doppler", "map": "in delay and Doppler"}


def subject(echo: Echo, against: str, law: str) -> str:
    """The first line."""
    name = {"": "a sphere", "Moon": "the Moon"}.get(echo.target.name, echo.target.name)
    return f"The echo of {name} {_FORMS[against]}, by {law}"


def findings(study: Study, against: str) -> list[str]:
    """What the echo comes to."""
    echo, target = study.echo, study.echo.target
    area = echo.cross_section()
    size = f"{area / 1e6:,.0f} km²" if area > 1e9 else f"{area:.4g} m²"
    share = 100 * area / (math.pi * target.radius**2)
    found = [f"The total cross-section is {size}, or {share:.3g} % of the disc."]
    if echo.coherent_cross_section() > 1e-4 * area:
        found[0] += (
            f" The coherent echo is {100 * echo.coherent_cross_section() / area:.3g} % of it."
        )
    if echo.beam:
        found += _beam_finding(echo)
    if echo.power:
        received = level_style("W").text(echo.received_power())
        found.append(f"A steady carrier comes back at {received}.")
    if echo.pulse:
        loss = 10 * math.log10(area * echo._scale / study.in_delay.peak)
        found.append(f"The peak of the pulse's echo is {loss:z.2f} dB below that of a carrier.")
    found.append(
        f"The echo is {_text(study.in_delay.width, 's')} wide at half power, and the limb lies "
        f"{_text(target.limb_delay(), 's')} behind the nearest point."
    )
    if doppler := study.in_doppler:
        spectrum = "incoherent spectrum" if echo.coherent_cross_section() else "spectrum"
        found.append(
            f"The {spectrum} is {_text(doppler.width, 'Hz')} wide at half power, and the limbs lie "
            f"at ±{_text(echo._limb(), 'Hz')} for a spin of {target.spin:.3g} rad/s."
        )
    if against == "map":
        delays, bins, _ = study.map
        found.append(
            f"The map has {delays.centres.size:,} delays by {bins.centres.size:,} Doppler bins. "
            "--output writes it, and --report draws it."
        )
    return found


def methods(echo: Echo) -> list[tuple[str, str]]:
    """For the report."""
    found = [
        (
            "Radar equation",
            "The mean power is P λ²/(4π)³ ∫ G_T G_R σ⁰(θ) p(t − τ) R⁻⁴ dA over the visible sphere, "
            "at its true range. A cross-section is that of a point at the nearest range, in the "
            "middle of the beams, that would give the same power.",
        ),
        (
            "Doppler",
            "The ring at the incidence θ spans ±f_L sin θ, where f_L = 2aΩ/λ. Each bin takes the "
            "exact arcs of the ring that fall in it, with the gain along them.",
        ),
        (
            "Quadrature",
            "Gauss panels in θ are cut at every edge of the pulse, the beam and the bins, and "
            "halved until two rules agree. Their difference is the error in the output file.",
        ),
    ]
    if echo.rms_height:
        found.append(("Relief", "Each ring is spread in delay by a Gaussian of rms 2σ cos θ/c."))
    if echo.coherent_cross_section():
        text = "π |R₀|² (ah/D)² exp(−4k²σ²), with the pulse's own shape and no Doppler shift."
        found.append(("Coherent echo", text))
    return found


def _beam_finding(echo: Echo) -> list[str]:
    ratio = Echo(echo.target, echo.law).cross_section() / echo.cross_section()
    if ratio < 1.001:
        return []
    return [f"The beam costs {10 * math.log10(ratio):.2f} dB against lighting the target evenly."]


def _text(value: float, unit: str) -> str:
    return short_style(unit, value).text(value)
