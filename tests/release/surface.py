"""Everything that a user's program can rely on, as plain data.

`python -m tests.release.surface NAME` records it as `golden/release/NAME.json`. Do that once, when
a release is made; a record is never written again.
"""

import contextlib
import hashlib
import inspect
import io
import json
import re
import sys
import tempfile
from dataclasses import fields, is_dataclass
from pathlib import Path
from unittest import mock

import goldpel
from goldpel import testbench
from goldpel.cli import main
from goldpel.cli.arguments import _build_parser
from goldpel.codegen.sources import sources_for
from goldpel.sim.backends.simulator import Design
from goldpel.sim.backends.verilator import Verilator

RELEASES = Path(__file__).parents[2] / "golden" / "release"


def commands(_):
    def described(action):
        default = action.default if action.dest != "sim" else None  # Any gives the same results.
        return {"takes": str(action.nargs), "default": default, "required": action.required}

    return {
        name: {
            "positionals": [described(a) for a in parser._actions if not a.option_strings],
            "flags": {f: described(a) for a in parser._actions for f in a.option_strings},
        }
        for name, parser in _build_parser()[1].items()
    }


def _signature(function):
    parameters = inspect.signature(function).parameters.values()
    return {
        "positional": [p.name for p in parameters if p.kind <= p.POSITIONAL_OR_KEYWORD],
        "required": " ".join(p.name for p in parameters if p.default is p.empty),
        "defaults": {p.name: repr(p.default) for p in parameters if p.default is not p.empty},
        "further": [p.name for p in parameters if p.kind is p.VAR_KEYWORD],
    }


def python_names(_):
    found = {}
    for module in (goldpel, testbench):
        for name in module.__all__:
            thing = getattr(module, name)
            entry = found[f"{module.__name__}.{name}"] = {}
            if not (inspect.isclass(thing) and issubclass(thing, Exception)):
                entry["call"] = _signature(thing)
            if inspect.isclass(thing):
                members = {f.name: None for f in fields(thing)} if is_dataclass(thing) else {}
                members |= dict(inspect.getmembers(thing))
                entry["members"] = {
                    key: _signature(value) if _is_ours(value) else {}
                    for key, value in members.items()
                    if not key.startswith("_")
                }
    return found


def _is_ours(member):
    return inspect.isroutine(member) and getattr(member, "__module__", "").startswith("goldpel")


def _keys(value):
    """The shape of a result: the keys of every table, through any list."""
    if isinstance(value, list):
        return {"[]": _merged(map(_keys, value))} if value else {}
    return {key: _keys(item) for key, item in value.items()} if isinstance(value, dict) else {}


def _merged(shapes):
    whole = {}
    for shape in shapes:
        whole = {key: _merged([whole.get(key, {}), shape.get(key, {})]) for key in whole | shape}
    return whole


_DOUBLE = "scale=bilinear:factor=2 pattern:noise:16x16"
_CALLS = {
    "run": f"run {_DOUBLE} -o out.y4m",
    "vectors": f"vectors {_DOUBLE} -o set --trace all",
    "vectors of two modes": f"vectors {_DOUBLE} --then {_DOUBLE} -o modes --bench",
    "rtl": f"rtl {_DOUBLE} -o rtl",
    "verify": "verify set --sim icarus",
    "verify with faults": "verify set --sim icarus --rtl dead.v --top dead",
    "compare with a mismatch": "compare set floor/expected.hex --difference wrong.png",
    "coverage": "coverage set",
    "motion": "motion pattern:texture:32x32:frames=2",
    "motion to a file": "motion pattern:texture:32x32:frames=2 -o vectors.npy",
    "wavelet": "wavelet angle=130",
    "table": f"table {_DOUBLE} -o table.csv",
    "mutate": "mutate colour --count 1 --sim icarus",
    "explore": f"explore {_DOUBLE} --min-psnr 40 --search coeff --no-synth --no-guard -o widths",
    "synth": "synth retime=repeat:factor=2 pattern:noise:16x16 --no-route",
    "quality": "quality pattern:texture:32x32 -m scale=bilinear",
    "train": "train lflann pattern:texture:64x64 -o weights.json",
    "regress": "regress colour --count 1 --sim icarus",
    "doctor": "doctor",
    "blocks": "blocks scale=bilinear",
    "an error": "blocks nothing",
}
_DEAD = """module dead (input clk, input [7:0] s_data, input s_valid, output s_ready,
    output [7:0] m_data, output m_valid); assign {s_ready, m_data, m_valid} = 0; endmodule"""


@mock.patch("goldpel.regress.mutation.read_suite", list)  # So that `mutate` has a survivor to show.
def results(folder):
    (folder / "dead.v").write_text(_DEAD)
    pipeline, source = _DOUBLE.split()
    goldpel.write_vectors(f"{pipeline}:rounding.output=floor", source, folder / "floor")
    found = {}
    for name, call in _CALLS.items():
        with contextlib.chdir(folder), contextlib.redirect_stdout(io.StringIO()) as printed:
            status = main([*call.split(), "--json"])
        found[name] = {"status": status, "keys": _keys(json.loads(printed.getvalue()))}
    return found


def methods(_):
    names = [f"{method['block']}={method['method']}" for method in goldpel.methods()]
    names += ["deinterlace=best", "retime=best"]  # Accepted, and no longer listed.
    return {
        name: {
            "default": method["default"],
            "options": {option["name"]: option["default"] for option in method["options"]},
            "nodes": {
                node["name"]: " ".join(node[key] for key in ("format", "rounding", "overflow"))
                for node in method["nodes"]
            },
        }
        for name in names
        for method in goldpel.methods(name)
    }


def _at_defaults(name, depth=""):
    """A pipeline with only the options that it cannot do without, and an input for it."""
    block, method = name.split("=")
    needed = {"scale": ":factor=2", "retime": ":factor=2", "conceal": ":mask=blocks"}
    own = {"custom": f":table={RELEASES / 'files' / 'table.csv'}", "low-band": ":coarse=noise"}
    layouts = {"rgb": "yuv444p", "ycbcr": "rgb", "matrix": "rgb", "yuv420": "yuv444p"}
    layout = layouts.get(method, "yuv420p")
    size = "48x40i" if block == "deinterlace" else "48x40"
    source = f"pattern:texture:{size}:format={layout}{depth}:frames=3:dx=1.5"
    return name + needed.get(block, "") + own.get(method, ""), source


def bits(folder):
    def digest(name, depth):
        frames = goldpel.run(*_at_defaults(name, depth))
        samples = b"".join(plane.astype("<u2").tobytes() for frame in frames for plane in frame)
        return hashlib.sha256(samples).hexdigest()[:32]

    return {name: {d: digest(name, d) for d in ("8", "10")} for name in methods(folder)}


def _pins(inputs, outputs):
    """A further input would be left undriven by a released design, so those have to stay alike."""
    return {"inputs": " ".join(inputs), "outputs": dict.fromkeys(outputs, True)}


def generated(folder):
    """The ports and register addresses of a design around each method, and of a few wider ones."""
    designs = {name: (*_at_defaults(name), {"control": True}) for name in methods(folder)}
    whole = "deinterlace,scale=ium:factor=1.5,chroma=yuv444,colour=rgb"
    source = "pattern:bars:48x32i:format=yuv422p10"
    designs["a whole path"] = whole, source, {"pixels_per_clock": 2, "packed": True}
    designs["a store in mid-chain"] = "sharpen,deinterlace", source, {}
    found = {}
    for number, (name, (pipeline, source, ports)) in enumerate(designs.items()):
        goldpel.write_rtl(pipeline, source, own := folder / str(number), **ports)
        found[name] = {}
        for path in own.glob("goldpel_[cts]*.sv"):
            pins = re.findall(r"(input|output) +logic (\S+ )?(\w+)(.*)", path.read_text())
            found[name][path.stem] = _pins(
                (
                    pin + size.strip()
                    for way, size, pin, rest in pins
                    if way == "input" and "=" not in rest
                ),
                (pin + size.strip() for way, size, pin, _ in pins if way == "output"),
            )
        for path in own.glob("goldpel_registers.h"):
            found[name]["registers"] = dict(re.findall(r"#define (\w+) +(\S+)", path.read_text()))
    return found


def cores(folder):
    """Those that `goldpel blocks` names, and the store, at their default parameters."""
    found = {}
    for core in sorted({"field_store", *(c for m in goldpel.methods() for c in m["modules"])}):
        tree = json.loads(
            Verilator().elaborate(Design(sources_for([core]), core), folder).read_text()
        )
        types = {t["addr"]: t.get("range") for t in tree["miscsp"][0]["typesp"]}
        [module] = (module for module in tree["modulesp"] if module["name"] == core)
        members = [member for member in module["stmtsp"] if member["type"] == "VAR"]
        inputs, outputs = (
            [
                f"{m['name']}[{types.get(m['dtypep']) or 0}]"
                for m in members
                if m.get("direction") == way and not m.get("hasUserInit")
            ]
            for way in ("INPUT", "OUTPUT")
        )
        parameters = [member["name"] for member in members if member.get("isGParam")]
        found[core] = _pins(inputs, outputs) | {"parameters": parameters}
    return found


PARTS = {
    part.__name__: part
    for part in (commands, python_names, results, methods, bits, generated, cores)
}

if __name__ == "__main__":
    record = {}
    for name, part in PARTS.items():
        with tempfile.TemporaryDirectory() as scratch:
            record[name] = part(Path(scratch))
    # A line for each entry keeps the file short, and its differences readable.
    parts = (
        f'"{name}": {{\n' + ",\n".join(json.dumps({k: v})[1:-1] for k, v in part.items()) + "\n}"
        for name, part in record.items()
    )
    with (RELEASES / f"{sys.argv[1]}.json").open("x") as file:
        file.write("{\n" + ",\n".join(parts) + "\n}\n")
