"""A design as amounts of plain things: bits that are added, compared, multiplied and stored.

Nothing here knows a method. The amounts come from its model's own operations, and from what its
cores say of their memories, multipliers and settings.
"""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from goldpel.blocks.core import Core, Memory, Product, Setting, Table, size_settings
from goldpel.explore.cost.blocks import multipliers_for, place_memory
from goldpel.explore.cost.targets import Target
from goldpel.fixed.node import Node
from goldpel.fixed.signal import Array
from goldpel.fixed.work import adders_for, odd_part
from goldpel.hardware.design import Hardware
from goldpel.hardware.netlist import Instance

Features = Counter[str]

REGISTERS, DATAPATH, SHARED = "control_registers", "datapath", ""

# These are the same logic in whichever core they stand.
_SHARED_FEATURES = {
    *("ram_mux_bits", "register_file_bits", "rom_bits", "partial_product_bits", "array_bits"),
    *("rings", "ring_rams", "ring_bits", "candidate_searches", "affine_fields", "trials"),
    *("layered_searches", "layered_bits", "refiner_bits", "edge_votes"),
}


def features_of(hardware: Hardware, target: Target) -> list[tuple[str, Features]]:
    """For each core: its module and its amounts."""
    found, shared = [], Features()
    for instance in hardware.instances:
        own = _of_core(hardware, instance, target)
        shared.update({name: own.pop(name) for name in _SHARED_FEATURES & own.keys()})
        found.append((instance.core.module or DATAPATH, own))
    found.append((SHARED, shared))
    if hardware.interface.control:
        rows = [table.word_bits for table in hardware.tables.values()]
        settings = sum(setting.bits for setting in hardware.settings.values())
        amounts = Counter(cores=1, setting_bits=settings, table_bits=max(rows, default=0))
        found.append((REGISTERS, amounts))
    return found


def _of_core(hardware: Hardware, instance: Instance, target: Target) -> Features:
    core, lanes = instance.core, hardware.interface.pixels_per_clock
    found = Features(core.parts)
    if core.is_serial:
        found["serial_bits"] = sum(node.format.width for node in _nodes(core))
    elif names := {node.name for node in _nodes(core)}:  # Glue has none, and no stage.
        work = hardware.chain.methods[instance.stage].work[instance.stream.name]
        for name in names & work.keys():
            found.update({kind: lanes * bits for kind, bits in work[name].items()})
    found.update(
        cores=1,
        ports=len(instance.inputs) - 1 + sum(port.used for port in core.side_ports.values()),
        pixel_bits=sum(net.bits for net in instance.outputs.values()),
        lane_bits=found["window_bits"] * (lanes > 1),
        memories=len(core.line_buffers) - found["ring_rams"],
        line_bits=sum(memory.width for memory in core.line_buffers) - found["ring_bits"],
    )
    for setting in core.settings.values() if core.module else _usual_settings(core, instance):
        if target.is_fixed:  # A counter keeps the bits that its constant can change.
            found["constant_bits"] += odd_part(int(setting.value)).bit_length()
        else:
            found["setting_bits"] += setting.bits
    for memory in (*core.line_buffers, *core.other_memories):
        found.update(place_memory(memory, target.family))
    for table in core.tables.values():
        is_rom = target.is_fixed or hardware.interface.tables == "constants"
        memory = _varying_bits(table, table.entries) if is_rom else table.memory
        if target.is_fixed and not place_memory(memory, target.family, is_rom)["block_rams"]:
            memory = _varying_bits(table, table.fixed_entries)  # Logic drops rows never read.
        for _ in range(table.copies):
            found.update(place_memory(memory, target.family, is_rom), table_bits=memory.width)
    for product in core.products:
        found.update(_of_product(product, target))
    if target.is_fixed and core.fixed_parameters is not None:  # It has fewer registers for them.
        found["lean_product_bits"] = found.pop("product_bits", 0)
    return +found


def _nodes(core: Core) -> Iterator[Node]:
    for value in core.parameters.values():
        values = value if isinstance(value, tuple) else [value]
        yield from (each for each in values if isinstance(each, Node))


def _usual_settings(core: Core, instance: Instance) -> list[Setting]:
    """What a core for a user's datapath would have: the size, and each constant."""
    constants = (node for node in _nodes(core) if node.kind == "constant")
    return [
        *size_settings(instance.stream).values(),
        *(Setting(n.format.width, 0, "") for n in constants),
    ]


def _varying_bits(table: Table, entries: Array) -> Memory:
    """What is left of a ROM without the bits that are the same in every word."""
    changes = np.bitwise_or.reduce(entries ^ entries[0]) % (1 << table.format.width)
    depth = table.memory.depth * len(entries) // len(table.entries)
    return Memory(int(np.bitwise_count(changes).sum()), depth)


def _of_product(product: Product, target: Target) -> dict[str, int]:
    first, second, weight, is_signed, live_bits, fixed_second, is_narrow = product
    if target.is_fixed:
        second = fixed_second or second
        if is_narrow:
            return {"narrow_bits": first * second}
    if target.is_fixed and weight is not None:
        if not weight:
            return {}
        odd = odd_part(weight)
        second = odd.bit_length() + 1
        if abs(odd) == 1 or not target.has_multipliers:
            adders = adders_for(odd) + (odd < 0)
            return {"product_bits": first + second, "shift_add_bits": adders * (first + 2)}
    count = target.has_multipliers and multipliers_for(first, second, is_signed, target.family)
    rows = live_bits if target.is_fixed and live_bits is not None else second
    return {
        "multipliers": count,
        "product_bits": first + second,
        "partial_product_bits": max(count - 1, 0) * (first + second - 18),
        "array_bits": (not count) * first * rows,
    }
