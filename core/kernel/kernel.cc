#include "core/kernel/kernel.h"

#include "core/kernel/gain_kernel.h"

namespace stemma {

bool Supported(VectorForm form) {
#ifdef __x86_64__
  if (form == VectorForm::kAvx512) return __builtin_cpu_supports("avx512bw");
  if (form == VectorForm::kAvx2) return __builtin_cpu_supports("avx2");
#endif
  return form == VectorForm::kPortable;
}

VectorForm BestVectorForm() {
  if (Supported(VectorForm::kAvx512)) return VectorForm::kAvx512;
  if (Supported(VectorForm::kAvx2)) return VectorForm::kAvx2;
  return VectorForm::kPortable;
}

const KernelSet& KernelsFor([[maybe_unused]] VectorForm form) {
#ifdef __x86_64__
  if (form == VectorForm::kAvx512) return kAvx512Kernels;
  if (form == VectorForm::kAvx2) return kAvx2Kernels;
#endif
  return kPortableKernels;
}

const GainKernels& GainKernelsFor([[maybe_unused]] VectorForm form) {
#ifdef __x86_64__
  if (form == VectorForm::kAvx512) return kAvx512GainKernels;
  if (form == VectorForm::kAvx2) return kAvx2GainKernels;
#endif
  return kPortableGainKernels;
}

}  // namespace stemma
