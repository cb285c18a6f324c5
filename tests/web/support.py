import json
import re
from html import unescape
from pathlib import Path

PROJECT = Path(__file__).resolve().parents[2]
RELEASE = PROJECT / "tests" / "release" / "0.1.0.db.xz"
MARKUP = "</script></title>'\"><script>alert(1)</script>"
FORMULA = "=1+1"
SWEEP, SAMPLE, RISK = 15, 16, 17


def links(html, holding):
    return [unescape(url) for url in re.findall(r'href="([^"]*)"', html) if holding in url]


def plotted(html):
    """The data of a page of designs, with its columns by label."""
    data = json.loads(re.search(r'id="data">(.*?)</script>', html)[1])
    return data | {"columns": {column["label"]: column for column in data["columns"]}}
