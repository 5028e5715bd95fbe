#pragma once

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/types/span.h"
#include "versioning/history/history.h"
#include "versioning/history/operation.h"

namespace stemma {

// Called after each new version, with the share of the work that is done.
using VersionMade = absl::FunctionRef<absl::Status(double)>;

// Puts the operation's line in its script, if it has one, before an error.
absl::Status AtLine(const absl::Status& status, const Operation& operation);

// Appends the result of `operations` as one version, or with `each` as one for
// every operation, and calls `made` after each. Expectations make no version.
// Sources are resolved before the first operation.
// Errors: those of Editor::Apply and Resolve, starting with the script's line.
absl::Status Edit(Store& store, Lineage& lineage,
                  absl::Span<const Operation> operations, const Stamp& stamp,
                  bool each, absl::FunctionRef<absl::Status()> made);

}  // namespace stemma
