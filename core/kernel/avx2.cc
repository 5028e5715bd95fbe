#include <immintrin.h>

#include "core/kernel/advance.h"
#include "core/kernel/advance_gains.h"
#include "core/kernel/advance_scans.h"

namespace stemma {
namespace {

struct Avx2 : kernel::PlainLogic<Avx2> {
  using Vector = uint64_t __attribute__((vector_size(32)));
  static constexpr int64_t kLanes = 4;

  static Vector Load(const uint64_t* from) {
    return Vector(_mm256_loadu_si256(reinterpret_cast<const __m256i*>(from)));
  }
  static void Store(uint64_t* to, Vector v) {
    _mm256_storeu_si256(reinterpret_cast<__m256i*>(to), __m256i(v));
  }
  static Vector Broadcast(const uint64_t* from) { return Vector{} + *from; }
  static Vector ShiftIn(Vector above, Vector v) {
    const __m256i mixed = _mm256_blend_epi32(__m256i(v), __m256i(above), 0xC0);
    return Vector(_mm256_permute4x64_epi64(mixed, 0x93));
  }
  template <int kBit>
  static Vector Blend(Vector a, Vector b) {
    constexpr int kHalves = kBit == 1 ? 0xCC : 0xF0;
    return Vector(_mm256_blend_epi32(__m256i(a), __m256i(b), kHalves));
  }
};

}  // namespace

const ScanKernels kAvx2ScanKernels = kernel::MakeScanKernels<32>();
const GainKernels kAvx2GainKernels = kernel::MakeGainKernels<32>();

const KernelSet kAvx2Kernels = {kernel::MakeKernel<Avx2, 1>(),
                                kernel::MakeKernel<Avx2, 2>()};

}  // namespace stemma
