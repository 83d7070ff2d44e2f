import subprocess

import pytest
from systemrdl import RDLCompiler

import goldpel
from goldpel.fixed.node import Precision
from tests.support import METHOD_NAMES, METHODS

JOB = "deinterlace:threshold=7,scale=ium:size=1280x720", "pattern:ramp:720x576i:frames=1"


@pytest.fixture
def registers(tmp_path):
    goldpel.write_rtl(*JOB, tmp_path, control=True)
    compiler = RDLCompiler()
    compiler.compile_file(str(tmp_path / "goldpel_registers.rdl"))
    return {register.inst_name: register for register in compiler.elaborate().top.registers()}


def test_the_system_rdl_compiles_and_holds_the_first_mode(registers):
    def at_reset(name):
        [field] = registers[name].fields()
        return field.get_property("reset")

    assert (at_reset("deinterlace0_threshold"), at_reset("scale1_out_width")) == (7, 1280)
    assert at_reset("scale1_step_x_0") == 2**28 * 720 // 1280


def test_the_system_rdl_says_what_hardware_does(registers):
    commit, forget = registers["control"].fields()
    early_eol, *_, busy = registers["status"].fields()
    assert (commit.get_property("hwclr"), forget.get_property("hwclr")) == (True, True)
    assert commit.get_property("onwrite").name == "woset"
    assert (early_eol.get_property("hwset"), early_eol.get_property("precedence").name) == (
        True,
        "hw",
    )
    assert (busy.is_hw_writable, next(iter(registers["id"].fields())).is_volatile) == (True, False)


def test_the_header_and_the_page_agree_with_it(registers, tmp_path):
    checks, page = (
        ['#include "goldpel_registers.h"'],
        (tmp_path / "goldpel_registers.md").read_text(),
    )
    for name, register in registers.items():
        assert f"| {register.absolute_address:#05x} | `{name}" in page
        checks.append(f"static_assert(GOLDPEL_{name.upper()} == {register.absolute_address});")
        for field in (field for field in register.fields() if field.inst_name != "value"):
            mask = (1 << field.width) - 1 << field.lsb
            checks.append(f"static_assert(GOLDPEL_{name}_{field.inst_name} == {mask});".upper())
    text = "\n".join(checks).replace("STATIC_ASSERT", "static_assert")
    command = ["g++", "-std=c++17", "-Wall", "-Werror", "-fsyntax-only", "-xc++", "-"]
    subprocess.run(command, input=text, text=True, cwd=tmp_path, check=True)


@pytest.mark.parametrize("method", METHODS, ids=METHOD_NAMES)
def test_every_setting_says_what_it_is(method):
    bound = method(*method.example, Precision())
    cores = [core for stream in bound.streams for core in bound.cores(stream)]
    assert all(setting.about for core in cores for setting in core.settings.values())


@pytest.mark.parametrize(
    ("pipeline", "meaning"),
    [
        ("deinterlace=adaptive", "Motion up to this is noise"),
        ("deinterlace=mc", "vector is trusted up to this mismatch"),
        ("conceal=erir:mask=blocks", "votes for an edge"),
    ],
)
def test_each_threshold_has_its_own_meaning(pipeline, meaning, tmp_path):
    goldpel.write_rtl(pipeline, "pattern:ramp:16x16i", tmp_path, control=True)
    page = (tmp_path / "goldpel_registers.md").read_text()
    [row] = (line for line in page.splitlines() if "_threshold`" in line)
    assert meaning in row
