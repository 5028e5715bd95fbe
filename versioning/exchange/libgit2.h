// libgit2, loaded when it is first needed. It brings some twenty network and
// cryptography libraries with it, which every other command would wait for.
#pragma once

#include <git2.h>

#include "absl/status/status.h"

// A function of the library, as in LIBGIT2(git_tree_free)(tree).
// Requires: LoadLibgit2 has succeeded.
#define LIBGIT2(function) \
  reinterpret_cast<decltype(&(function))>(::stemma::Libgit2Symbol(#function))

namespace stemma {

// Loads and starts the library, once. Errors: Unavailable if it is missing.
absl::Status LoadLibgit2();

void* Libgit2Symbol(const char* name);

}  // namespace stemma
