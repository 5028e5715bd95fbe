#pragma once

#include <functional>

namespace stemma {

// Takes the share of the work that is done. May be empty.
using Progress = std::function<void(double)>;

inline void ReportProgress(const Progress& progress, size_t done, size_t all) {
  if (progress) progress(static_cast<double>(done) / static_cast<double>(all));
}

}  // namespace stemma
