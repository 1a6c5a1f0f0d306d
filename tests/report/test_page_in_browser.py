"""The page as a browser lays it out."""

import html
import json
import os
import re
import shutil
import subprocess
from itertools import combinations

import networkx as nx
import pytest
from report_page import HOSTILE

import coretui

BROWSERS = ("chromium", "chromium-browser", "google-chrome", "chrome")
FLAGS = (
    *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update"),
)
# The page allows no script, so one around it does the looking, at a phone's width and a desk's.
VIEWER = """<!doctype html><meta charset="utf-8"><pre></pre>
<iframe width="360" style="color-scheme: dark" srcdoc="PAGE"></iframe>
<iframe width="1200" style="color-scheme: light" srcdoc="PAGE"></iframe>
<script>
const look = ({contentDocument: page, contentWindow: view}) => {
  const all = selector => [...page.querySelectorAll(selector)];
  const width = page.documentElement.clientWidth;
  const brightness = colour => Math.min(...colour.match(/\\d+/g).map(Number));
  const style = view.getComputedStyle(page.documentElement);
  return {
    overflow: page.documentElement.scrollWidth - width,
    cut: all("svg text").filter(text => {
      const box = text.getBoundingClientRect();
      return box.left < 0 || box.right > width || box.height < 10;
    }).map(text => text.textContent),
    scrolling: all(".table").filter(table => table.scrollWidth > table.clientWidth).length,
    isDark: brightness(style.backgroundColor) < brightness(style.color),
    drawn: all("svg[role=img]").filter(svg => svg.getBoundingClientRect().width > 150).length,
    active: all("script, img, [onmouseover]").length,
    requests: view.performance.getEntriesByType("resource").length,
    marked: all("#marked .node > bdi").map(name => name.textContent),
  };
};
onload = () => document.querySelector("pre").textContent =
  JSON.stringify([...document.querySelectorAll("iframe")].map(look));
</script>"""


def test_it_fits_a_phone_follows_dark_mode_and_keeps_names_as_text(tmp_path):
    browser = next(filter(None, map(shutil.which, BROWSERS)), None)
    if browser is None:
        pytest.skip("there is no Chromium or Chrome on PATH")
    network = nx.karate_club_graph()
    network.add_edges_from(combinations(HOSTILE, 2))
    page = coretui.analyze(network).report(mark=HOSTILE)
    viewer = tmp_path / "viewer.html"
    viewer.write_text(VIEWER.replace("PAGE", html.escape(page)), encoding="utf-8")
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    flags = [*FLAGS, f"--user-data-dir={tmp_path / 'profile'}"]
    if is_root:
        flags.append("--no-sandbox")
    done = subprocess.run(
        [browser, *flags, "--dump-dom", viewer.as_uri()], capture_output=True, timeout=240
    )
    seen = re.search(r"<pre>(.+?)</pre>", done.stdout.decode())
    assert seen, done.stderr.decode()
    phone, desk = json.loads(html.unescape(seen[1]))
    assert (phone.pop("isDark"), desk.pop("isDark")) == (True, False)
    for view in (phone, desk):
        assert sorted(view.pop("marked")) == sorted(HOSTILE)
        assert (view.pop("drawn"), view.pop("cut")) == (4, [])
        assert view == {"overflow": 0, "scrolling": 0, "active": 0, "requests": 0}
