"""What the tests of reading campaigns share: made-up files, and a read that keeps its caveats."""

from pathlib import Path

from emcorr import io
from emcorr.core.caveats import collect

SAMPLES = Path(__file__).parent / "io" / "campaign" / "vna"


def write(path, content):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def sweep(mark, gigahertz=(1, 2, 3)):
    """A one-port file whose S11 is mark + j × the frequency in GHz."""
    return "# GHz S RI R 50\n" + "".join(f"{f} {mark} {f}\n" for f in gigahertz)


def folder_of(folder, names):
    """Files marked 0, 1, 2, ... in the order of `names`."""
    for mark, name in enumerate(names):
        write(folder / f"{name}.s1p", sweep(mark))
    return folder


def marks(campaign):
    return campaign.s11.values[..., 0].real.tolist()


def read(source, **options):
    """The campaign, and the message of each caveat by its code."""
    with collect() as caveats:
        campaign = io.read_campaign(source, **options)
    return campaign, {caveat.code: caveat.message for caveat in caveats}
