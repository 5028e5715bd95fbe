#include "core/kernel/advance.h"
#include "core/kernel/advance_gains.h"
#include "core/kernel/advance_scans.h"

namespace stemma {
namespace {

struct Portable : kernel::PlainLogic<Portable> {
  using Vector = uint64_t;
  static constexpr int64_t kLanes = 1;

  static Vector Load(const uint64_t* from) { return *from; }
  static void Store(uint64_t* to, Vector v) { *to = v; }
  static Vector Broadcast(const uint64_t* from) { return *from; }
  static Vector ShiftIn(Vector above, Vector /*v*/) { return above; }
};

}  // namespace

const ScanKernels kPortableScanKernels = kernel::MakeScanKernels<16>();
const GainKernels kPortableGainKernels = kernel::MakeGainKernels<16>();

const KernelSet kPortableKernels = {kernel::MakeKernel<Portable, 1>(),
                                    kernel::MakeKernel<Portable, 4>()};

// The table is symmetric, so a row can stand in for a tall stripe's column.
int64_t AdvanceOneRow(Deltas* words, const uint64_t* matches, int64_t count,
                      bool indel) {
  kernel::Lanes<Portable> lane{0, 0, 1, 0};
  for (int64_t i = 0; i < count; ++i) {
    lane.plus = words[i].plus;
    lane.minus = words[i].minus;
    if (indel) {
      lane.StepIndel(matches[i], lane.carry_minus);
    } else {
      lane.StepLevenshtein(matches[i], lane.carry_plus, lane.carry_minus);
    }
    words[i] = {lane.plus, indel ? ~lane.plus : lane.minus};
  }
  if (lane.carry_minus != 0) return -1;
  return indel || lane.carry_plus != 0 ? 1 : 0;
}

}  // namespace stemma
