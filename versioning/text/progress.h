#pragma once

#include <functional>

namespace stemma {

// Takes the share of the work that is done. May be empty.
using Progress = std::function<void(double)>;

}  // namespace stemma
