#pragma once

#include <string>

#include "cli/render/hunks.h"

namespace stemma {

// Writes a word diff as text: in colour, or with [-removed-] and {+added+}.
class WordWriter {
 public:
  explicit WordWriter(bool colour) : colour_(colour) {}

  std::string Header(const Text& from, const Text& to) const;
  std::string Write(const HunkPart& part);

 private:
  std::string Changed(const std::string& text, bool added) const;
  std::string TextOf(const HunkPart& part);

  bool colour_;
  bool in_block_ = false;
  bool at_line_start_ = true;
  std::string held_;  // A block's last line end, which follows its bracket.
};

}  // namespace stemma
