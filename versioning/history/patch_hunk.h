// Reading one hunk of a unified diff.
#pragma once

#include <cstdint>
#include <string_view>

#include "absl/status/statusor.h"
#include "versioning/history/patch.h"

namespace stemma {

// The unread lines of a patch. A copy serves to look ahead.
class PatchLines {
 public:
  explicit PatchLines(std::string_view text) : rest_(text) {}

  bool done() const { return rest_.empty(); }
  int64_t number() const { return number_; }  // Of the last line taken.

  // The next line, with its end.
  std::string_view TakeWhole();
  // The same without its LF or CRLF. At the end, it is empty.
  std::string_view Take();
  std::string_view Peek() const { return PatchLines(*this).Take(); }

 private:
  std::string_view rest_;
  int64_t number_ = 0;
};

// Reads the hunk whose `header` has just been taken. With `added_cr`, one CR is
// dropped from the end of each line.
// Errors: InvalidArgument if the lines are not those that the header counts.
absl::StatusOr<Hunk> ReadHunk(std::string_view header, bool added_cr,
                              PatchLines& lines);

}  // namespace stemma
