"""Draws the block diagrams, docs/diagrams/NAME.dot, as NAME.svg in one shared style.

A source holds no style. A box in it is a plain step, unless it says otherwise:

    mix [named="estimate", label="Mix the frames"]    a step with these named nodes
    lines [class=memory, label="Line buffers"]        a memory
    video [class=port, label="Video in"]              a stream that enters or leaves

A dashed edge, `[class=control]`, carries a decision or a weight rather than samples.
"""

import html
import re
import shutil
import subprocess

from manual import DOCS

DIAGRAMS = DOCS / "diagrams"

_SANS, _MONO = "Helvetica,Arial,sans-serif", "Courier New,Courier,monospace"
_INK, _STEP, _NAMED, _MEMORY = "#333333", "#ffffff", "#ffe2a8", "#d9e8f7"

_LEGEND = f"""<table border="0" cellspacing="6" cellpadding="3">
<tr><td colspan="5" height="6"></td></tr><tr>
<td border="2" bgcolor="{_NAMED}"> step with a named node </td>
<td border="1" bgcolor="{_STEP}"> plain step </td>
<td border="1" bgcolor="{_MEMORY}"> memory </td>
<td>dashed arrow: a decision or a weight</td>
</tr></table>"""

_STYLE = f"""
graph [bgcolor=white, pad=0.15, nodesep=0.3, ranksep=0.3,
       fontname="{_SANS}", fontsize=10, labelloc=b, label=<{_LEGEND}>]
node [shape=box, style=filled, fillcolor="{_STEP}", color="{_INK}", fontname="{_SANS}",
      fontsize=12, height=0.35, margin="0.14,0.06"]
edge [color="{_INK}", arrowsize=0.7, fontname="{_SANS}", fontsize=10]
"""

_CLASSES = {
    "memory": f'shape=cylinder, fillcolor="{_MEMORY}"',
    "port": 'shape=plaintext, style="", height=0.25',
    "control": "style=dashed",
}


def draw_diagrams() -> None:
    """Needs Graphviz. The drawings are committed, so nothing else does."""
    if not shutil.which("dot"):
        raise SystemExit("the block diagrams need Graphviz; install it: apt install graphviz")
    for source in sorted(DIAGRAMS.glob("*.dot")):
        drawing = source.with_suffix(".svg")
        command = ["dot", "-Tsvg", "-o", str(drawing)]
        subprocess.run(command, input=_styled(source.read_text()), text=True, check=True)


def _styled(source: str) -> str:
    source = re.sub(r'named="([^"]*)", label="([^"]*)"', _named_box, source)
    source = re.sub(r"class=(\w+)", lambda found: _CLASSES[found[1]], source)
    return source.replace("{", "{" + _STYLE, 1)


def _named_box(found: re.Match[str]) -> str:
    """What the step does, above its nodes' names."""
    names, step = (html.escape(text).replace(r"\n", "<br/>") for text in found.groups())
    label = f'{step}<br/><font face="{_MONO}" point-size="12"><b>{names}</b></font>'
    return f'label=<{label}>, fillcolor="{_NAMED}", penwidth=2, margin="0.2,0.06"'
