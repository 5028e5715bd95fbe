#include "core/kernel/kernel.h"

#include "core/kernel/gain_kernel.h"
#include "core/kernel/scan_kernel.h"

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

// Only the portable forms exist on other processors.
#ifdef __x86_64__
#define STEMMA_FOR_FORM(form, kernels)              \
  ((form) == VectorForm::kAvx512 ? kAvx512##kernels \
   : (form) == VectorForm::kAvx2 ? kAvx2##kernels   \
                                 : kPortable##kernels)
#else
#define STEMMA_FOR_FORM(form, kernels) kPortable##kernels
#endif

const KernelSet& KernelsFor([[maybe_unused]] VectorForm form) {
  return STEMMA_FOR_FORM(form, Kernels);
}

const GainKernels& GainKernelsFor([[maybe_unused]] VectorForm form) {
  return STEMMA_FOR_FORM(form, GainKernels);
}

const ScanKernels& ScanKernelsFor([[maybe_unused]] VectorForm form) {
  return STEMMA_FOR_FORM(form, ScanKernels);
}

}  // namespace stemma
