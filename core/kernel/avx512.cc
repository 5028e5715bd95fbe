#include <immintrin.h>

#include "core/kernel/advance.h"
#include "core/kernel/advance_gains.h"
#include "core/kernel/advance_scans.h"

namespace stemma {
namespace {

struct Avx512 {
  using Vector = uint64_t __attribute__((vector_size(64)));
  static constexpr int64_t kLanes = 8;

  static Vector Load(const uint64_t* from) {
    return Vector(_mm512_loadu_si512(from));
  }
  static void Store(uint64_t* to, Vector v) {
    _mm512_storeu_si512(to, __m512i(v));
  }
  static Vector Broadcast(const uint64_t* from) { return Vector{} + *from; }
  static Vector ShiftIn(Vector above, Vector v) {
    // The unmasked intrinsic trips g++ 12's check for uninitialized values.
    return Vector(
        _mm512_maskz_alignr_epi64(0xFF, __m512i(v), __m512i(above), 7));
  }
  template <int kBit>
  static Vector Blend(Vector a, Vector b) {
    constexpr __mmask8 kMask = kBit == 1 ? 0xAA : (kBit == 2 ? 0xCC : 0xF0);
    return Vector(_mm512_mask_blend_epi64(kMask, __m512i(a), __m512i(b)));
  }
  template <int kTable>
  static Vector Logic(Vector a, Vector b, Vector c) {
    return Vector(
        _mm512_ternarylogic_epi64(__m512i(a), __m512i(b), __m512i(c), kTable));
  }
};

}  // namespace

const ScanKernels kAvx512ScanKernels = kernel::MakeScanKernels<64>();
const GainKernels kAvx512GainKernels = kernel::MakeGainKernels<64>();

const KernelSet kAvx512Kernels = {kernel::MakeKernel<Avx512, 1>(),
                                  kernel::MakeKernel<Avx512, 3>()};

}  // namespace stemma
