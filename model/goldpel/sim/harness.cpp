// Runs goldpel_bench without cocotb: it gives the clock, and moves beats to and from files faster
// than $fread and $fwrite do. Stalls, checks and the end of the run are the bench's own.
#include <cstdio>
#include <memory>

#include "Vtop.h"
#include "svdpi.h"
#include "verilated.h"
#if VM_COVERAGE
#include "verilated_cov.h"
#endif

extern "C" void* goldpel_open(const char* name, const char* mode) { return std::fopen(name, mode); }

// The most significant byte comes first.
extern "C" svBit goldpel_read(void* file, int bytes, svBitVecVal* beat) {
  svBitVecVal word = 0;
  for (int at = bytes - 1; at >= 0; at--) {
    const int byte = getc_unlocked(static_cast<FILE*>(file));
    if (byte == EOF) return 0;
    word = word << 8 | byte;
    if (at % 4 == 0) beat[at / 4] = word;
  }
  return 1;
}

extern "C" void goldpel_write(void* file, int digits, const svBitVecVal* beat) {
  for (int at = digits - 1; at >= 0; at--) {
    putc_unlocked("0123456789abcdef"[beat[at / 8] >> at % 8 * 4 & 15], static_cast<FILE*>(file));
  }
  putc_unlocked('\n', static_cast<FILE*>(file));
}

int main(int argc, char** argv) {
  VerilatedContext context;
  context.commandArgs(argc, argv);
  const auto bench = std::make_unique<Vtop>(&context);
  uint64_t nanosecond = 1;
  for (int power = context.timeprecision(); power < -9; power++) nanosecond *= 10;

  bench->clk = 0;
  bench->eval();
  for (uint64_t edge = nanosecond; !context.gotFinish(); edge += nanosecond) {
    // A user's core may have delays of its own.
    while (bench->eventsPending() && bench->nextTimeSlot() < edge && !context.gotFinish()) {
      context.time(bench->nextTimeSlot());
      bench->eval();
    }
    context.time(edge);
    bench->clk = !bench->clk;
    bench->eval();
  }
  bench->final();
#if VM_COVERAGE
  context.coveragep()->write("coverage.dat");
#endif
  return context.errorCount() > 0;
}
