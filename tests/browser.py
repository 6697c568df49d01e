"""Opening a page in headless Chromium, with no network."""

import html
import json
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest

PROGRAM = shutil.which("chromium") or shutil.which("chromium-browser")
needed = pytest.mark.skipif(not PROGRAM, reason="Chromium is not installed")

_OPTIONS = (
    "--headless",
    "--no-sandbox",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND",
    "--allow-file-access-from-files",
)


def _open(page, *options):
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        command = [PROGRAM, *_OPTIONS, f"--user-data-dir={profile}", *options, page.as_uri()]
        return subprocess.run(
            command, capture_output=True, check=True, timeout=120, encoding="utf-8"
        ).stdout


def evaluate(page, expression, width=1100):
    """The value of JavaScript in which `page` is the document. Reports allow no script inside."""
    page = Path(page).resolve()
    frame = page.with_name("frame.html")
    frame.write_text(
        f"""<!DOCTYPE html><meta charset="utf-8"><output></output>
        <script>function look(page) {{
          document.querySelector("output").textContent = JSON.stringify({expression});
        }}</script>
        <iframe src="{page.as_uri()}" width="{width}" onload="look(this.contentDocument)">
        </iframe>""",
        encoding="utf-8",
    )
    return json.loads(html.unescape(re.search("<output>(.*?)</", _open(frame, "--dump-dom"))[1]))


def printed_pages(page):
    page = Path(page).resolve()
    _open(page, f"--print-to-pdf={page.with_suffix('.pdf')}")
    return len(re.findall(rb"/Type\s*/Page\b", page.with_suffix(".pdf").read_bytes()))
