"""What the tests of reading campaigns share: made-up files, and a read that keeps its caveats."""

from pathlib import Path

from emcorr import io
from emcorr.core.caveats import collect

SAMPLES = Path(__file__).parent / "io" / "campaign" / "vna"
ENA = '"# Channel 1"\n"# Trace 1"\nFrequency, Formatted Data, Formatted Data\n'


def write(path, content):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def sweep(mark, gigahertz=(1, 2, 3)):
    """A one-port file whose S11 is mark + j × the frequency in GHz."""
    return "# GHz S RI R 50\n" + "".join(f"{f} {mark} {f}\n" for f in gigahertz)


def lvm(names, rows, segments=1, **tags):
    """A LabVIEW measurement file, with the same rows in each segment."""
    tags = {"X_Columns": "One", "X_Dimension": "Frequency", "X0": 0, "Delta_X": 1} | tags
    end, count = "***End_of_Header***\t\n", len(rows.splitlines())
    head = "LabVIEW Measurement\t\nWriter_Version\t2\nSeparator\tTab\nMulti_Headings\tYes\n"
    head += f"X_Columns\t{tags.pop('X_Columns')}\nDate\t2025/01/31\n{end}"
    own = "".join(f"{tag}\t{value}\t\n" for tag, value in ({"Samples": count} | tags).items())
    return head + f"\t\nChannels\t1\t\n{own}{end}{names}\n{rows}\n" * segments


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
