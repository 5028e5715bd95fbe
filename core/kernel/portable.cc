#include "core/kernel/advance.h"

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

const KernelSet kPortableKernels = {kernel::MakeKernel<Portable, 1>(),
                                    kernel::MakeKernel<Portable, 4>()};

}  // namespace stemma
