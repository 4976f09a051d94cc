#!/usr/bin/env python3
"""Checks the HTML report in headless Chromium. Usage: browser.py PATH-TO-LCSDIFF"""
import html
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

NAME = "<img src=x onerror=alert(1)>\"'.txt"
LINE = "say </script><img src=//example.invalid/x onerror='alert(1)'> \"quoted\" &amp; more"

# The report allows no script, so this page inspects it from outside, once in each theme.
HARNESS = """<iframe src=report.html style="color-scheme:light" width=1200 height=800></iframe>
<iframe src=report.html style="color-scheme:dark"></iframe><pre id=result></pre>
<script>onload = () => {
  const [light, dark] = [...document.querySelectorAll("iframe")].map(frame => frame.contentWindow);
  const all = selector => [...light.document.querySelectorAll(selector)];
  const style = (selector, pseudo) => light.getComputedStyle(all(selector)[0], pseudo);
  const top = selector => all(selector)[0].getBoundingClientRect().top;
  const facts = {
    foreign: all("script, img, link, iframe").length,
    requests: light.performance.getEntriesByType("resource").length,
    listed: all("nav tr").map(row => row.innerText),
    listFirst: top("nav") < top("details"),
    added: all("td.ins").map(cell => cell.textContent),
    sideBySide: top("td.del") == top("td.ins"),
    brokenLinks: all("a").filter(link => !light.document.getElementById(link.hash.slice(1))).length,
    signs: [style("td.del", "::before").content, style("td.ins", "::before").content],
    lines: [style("del").textDecorationLine, style("ins").textDecorationLine],
    papers: [light, dark].map(view => view.getComputedStyle(view.document.body).backgroundColor),
    visible: [all("td.ins")[0].checkVisibility()],
  };
  all("summary")[0].click();
  facts.visible.push(all("td.ins")[0].checkVisibility());
  result.textContent = JSON.stringify(facts);
}</script>"""


def facts(scratch, unit):
    report = subprocess.run([LCSDIFF, "-r", "--format=html", "--by", unit, "old", "new"], cwd=scratch,
                            capture_output=True, check=False)
    assert report.returncode == 1, report.stderr
    (scratch / "report.html").write_bytes(report.stdout)
    flags = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
             "--disable-component-update", "--disable-sync", "--allow-file-access-from-files",
             f"--user-data-dir={scratch / unit}", *["--no-sandbox"] * (os.geteuid() == 0)]
    page = subprocess.run([CHROMIUM, *flags, "--dump-dom", (scratch / "harness.html").as_uri()],
                          capture_output=True, text=True, timeout=120, check=True).stdout
    return json.loads(html.unescape(re.search(r'<pre id="result">(.*?)</pre>', page, re.DOTALL)[1]))


LCSDIFF = Path(sys.argv[1]).resolve()
CHROMIUM = shutil.which("chromium") or sys.exit("chromium is not installed")
with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
    scratch = Path(scratch)
    (scratch / "harness.html").write_text(HARNESS)
    for side, last in (("old", "1"), ("new", "2")):
        (scratch / side).mkdir()
        (scratch / side / NAME).write_text(f"kept\n{LINE} {last}\n")
    expected = {
        "foreign": 0, "requests": 0, "listed": [f"{NAME}\tdifferent\t+1 −1"], "listFirst": True,
        "added": [f"{LINE} 2"], "sideBySide": True, "brokenLinks": 0, "signs": ['"−"', '"+"'],
        "lines": ["line-through", "underline"], "papers": ["rgb(255, 255, 255)", "rgb(18, 22, 27)"],
        "visible": [True, False],
    }
    for unit in ("line", "word", "char", "byte"):
        found = facts(scratch, unit)
        assert found == expected, {key: value for key, value in found.items() if value != expected[key]}
        print(f"test browser::report_by_{unit} ... ok")
