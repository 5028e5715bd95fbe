#pragma once

#include <array>
#include <string>

#include "cli/render/hunks.h"

namespace stemma {

// Writes a word diff as one HTML page, with the two texts side by side.
class SideBySideWriter {
 public:
  static std::string Header(const Text& from, const Text& to);
  std::string Write(const HunkPart& part);
  // `remark` goes under the table.
  static std::string Footer(const std::string& remark);

 private:
  // Rows end where both texts have the same line end.
  std::string AddKept(std::string_view text);
  void Add(size_t side, std::string_view tag, const std::string& text);
  std::string EndRow();

  std::array<std::string, 2> cells_;
  std::array<int64_t, 2> first_lines_{};
  std::array<int64_t, 2> lines_{};
  std::array<bool, 2> at_line_start_ = {true, true};
  bool in_block_ = false;
};

}  // namespace stemma
