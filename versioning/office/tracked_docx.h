#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"

namespace stemma {

// Writes a Word file whose text is marked with one author's tracked changes.
class TrackedDocx {
 public:
  enum class Mark : uint8_t {
    kKept,
    kDeleted,
    kInserted,
    kMovedAway,
    kMovedHere,
  };
  // In the text that is added.
  static constexpr char kParagraphEnd = '\n';
  static constexpr char kLineBreak = '\v';

  TrackedDocx(std::string_view author, int64_t unix_millis);

  // Any bytes stay text: none can end an element or start one.
  void Add(Mark mark, std::string_view text);

  // These enclose one end of a move, kMovedAway or kMovedHere. Both ends have
  // the same number.
  void StartMove(Mark end, int64_t number);
  void EndMove(Mark end);

  // The file, with `header` at the top of each page. Errors: those of WriteZip.
  absl::StatusOr<std::string> Finish(std::string_view header);

 private:
  // The attributes of a new change.
  std::string NextChange();
  void AddRun(Mark mark, std::string_view text);
  void EndParagraph(Mark mark);

  std::string stamp_;
  int64_t changes_ = 0;
  int64_t open_move_ = 0;
  std::string runs_;  // Of the open paragraph.
  std::string body_;
};

}  // namespace stemma
