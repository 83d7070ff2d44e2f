"""What there is to know of each method, as plain data."""

import inspect

from goldpel.blocks.facets import RtlMethod
from goldpel.fixed.node import Precision
from goldpel.hardware.design import Hardware
from goldpel.hardware.ports import Interface, time_name
from goldpel.options import plain
from goldpel.pipeline.chain import Chain
from goldpel.pipeline.registry import find_method, select_methods
from goldpel.results import MethodInfo


def describe_methods(query: str = "") -> list[MethodInfo]:
    return [_describe(method) for method in select_methods(query)]


def _describe(kind: type[RtlMethod]) -> MethodInfo:
    source, options = kind.example
    method = kind(source, options, Precision())
    cores = [core for stream in method.streams for core in method.cores(stream)]
    system = Hardware(Chain((method,)), Interface(system=True))
    buses = [master.core.bus for master in system.masters]
    return {
        "block": kind.block,
        "method": kind.name,
        "default": kind is find_method(kind.block),
        "summary": (inspect.getdoc(kind) or "").partition("\n")[0],
        "options": [
            {"name": name, "default": plain(option.default), "about": option.about}
            for name, option in method.options.declared.items()
        ],
        "example": f"{source} to {method.result}",
        "nodes": [
            {**node.describe(), "can_overflow": node.can_overflow} for node in method.nodes.values()
        ],
        "modules": [core.module for core in cores],
        "stored_pictures": [time_name(offset) for offset in method.neighbours],
        "latency_pictures": max((0, *method.neighbours)),
        "latency_lines": sum(core.latency_lines for core in cores),
        "line_buffer_bits": sum(core.line_buffer_bits for core in cores),
        "multipliers": sum(len(core.products) for core in cores),
        "memory_bytes_per_second": round(sum(bus.bytes_per_second for bus in buses if bus)),
    }
