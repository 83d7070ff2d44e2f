// Runs goldpel_bench without cocotb: it gives the clock, and moves beats to and from files faster
// than $fread and $fwrite do. Stalls, checks and the end of the run are the bench's own.
#include <cstdio>
#include <cstring>
#include <map>
#include <memory>

#include "Vtop.h"
#include "svdpi.h"
#include "verilated.h"
#if VM_COVERAGE
#include "verilated_cov.h"
#endif
#if VM_TRACE
#include "verilated_vcd_c.h"
#endif

// A buffered file, for reading or for writing. stdio takes several times as long for each byte.
struct Beats {
  FILE* const file;
  const bool is_written;
  unsigned char buffer[1 << 16], *at = buffer, *end = buffer;

  void flush() {
    if (is_written) std::fwrite(buffer, 1, at - buffer, file);
    at = buffer;
  }

  void refill() {
    const size_t left = end - at;
    std::memmove(buffer, at, left);
    at = buffer;
    end = buffer + left + std::fread(buffer + left, 1, sizeof buffer - left, file);
  }

  ~Beats() {
    flush();
    std::fclose(file);
  }
};

static std::map<void*, std::unique_ptr<Beats>> open_files;

extern "C" void* goldpel_open(void* old, const char* name, const char* mode) {
  open_files.erase(old);
  const auto beats = new Beats{std::fopen(name, mode), mode[0] == 'w'};
  open_files[beats].reset(beats);
  return beats;
}

// The most significant byte comes first. Bit 56 is set unless the file has ended.
extern "C" long long goldpel_read(void* file, int bytes) {
  Beats& beats = *static_cast<Beats*>(file);
  if (beats.end - beats.at < bytes) beats.refill();
  if (beats.end - beats.at < bytes) return 0;
  long long piece = 0;
  for (int k = 0; k < bytes; k++) piece = piece << 8 | beats.at[k];
  beats.at += bytes;
  return 1LL << 56 | piece;
}

extern "C" void goldpel_write(void* file, int digits, long long piece, svBit ends_line) {
  Beats& beats = *static_cast<Beats*>(file);
  if (std::end(beats.buffer) - beats.at <= digits) beats.flush();
  unsigned char* const text = beats.at;
  for (int k = digits - 1; k >= 0; k--, piece >>= 4) text[k] = "0123456789abcdef"[piece & 15];
  text[digits] = '\n';
  beats.at = text + digits + ends_line;
}

// What `Vtop::eval` runs between chores that take longer than a small design does. Where a version
// of Verilator names it otherwise, it is null.
#ifdef __ELF__
void Vtop___024root___eval(Vtop___024root*) __attribute__((weak));
static const auto bare_eval = Vtop___024root___eval;
#else
static void (*const bare_eval)(Vtop___024root*) = nullptr;
#endif
constexpr unsigned kEvalsBetweenChores = 256;

// The rising edge after GRACE_CLOCKS, of codegen/plan.py.
constexpr uint64_t kSettledEdge = 17;

int main(int argc, char** argv) {
  VerilatedContext context;
  context.commandArgs(argc, argv);
  context.traceEverOn(VM_TRACE);
  const auto bench = std::make_unique<Vtop>(&context);
#if VM_TRACE
  VerilatedVcdC waves;
  bench->trace(&waves, 99);
  waves.open("dump.vcd");
#endif
  unsigned evals = 0;
  const auto settle = [&] {
    if (!bare_eval || VM_TRACE || evals++ % kEvalsBetweenChores == 0) bench->eval();
    else bare_eval(bench->rootp);
#if VM_TRACE
    waves.dump(context.time());
#endif
  };
  uint64_t nanosecond = 1;
  for (int power = context.timeprecision(); power < -9; power++) nanosecond *= 10;

  bench->clk = 0;
  settle();
  std::puts("goldpel: the clock starts");
  for (uint64_t edge = nanosecond; !context.gotFinish(); edge += nanosecond) {
    // A user's core may have delays of its own.
    while (bench->eventsPending() && bench->nextTimeSlot() < edge && !context.gotFinish()) {
      context.time(bench->nextTimeSlot());
      settle();
    }
    context.time(edge);
    bench->clk = !bench->clk;
    settle();
    // Verilator tells only of the first $stop, and that may have come from the state at power-up.
    if (edge == kSettledEdge * nanosecond) context.errorCount(0);
  }
  bench->final();
#if VM_TRACE
  waves.close();
#endif
#if VM_COVERAGE
  context.coveragep()->write("coverage.dat");
#endif
  return 0;
}
