#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/status.h"

namespace stemma {

// Lays out a document's parts as plain text, the same way for every format:
//
//   A paragraph,\nwith a line break.\n\nA cell\tThe next cell\n\nA last one.\n
//
// Paragraphs that have only white space are left out. A text box comes after
// the paragraph that it is anchored in.
class ProseBuilder {
 public:
  explicit ProseBuilder(int64_t most_bytes) : most_bytes_(most_bytes) {}

  // Within a paragraph. Past the limit nothing more is added.
  void Add(std::string_view text);
  void AddSpaces(int64_t count);
  void EndParagraph();
  void AddParagraphs(std::string_view text);

  void StartRow();
  void EndCell();
  void EndRow();

  // What is added between these two is kept apart, and returned.
  void StartAside() { flows_.emplace_back(); }
  std::string EndAside();
  // The same, but it will follow the open paragraph.
  void EndBox();

  // Counts memory that the caller holds against the limit.
  bool Charge(int64_t bytes);
  int64_t charged() const { return charged_; }

  // Errors: ResourceExhausted if the limit was passed.
  absl::Status Finish(std::string& text);

 private:
  struct Flow {
    std::string text;  // The paragraphs that have ended.
    std::string open;
    std::string boxes;
    size_t row_start = 0;
    int64_t cells_ended = 0;  // Since the last text, if that is in this row.
  };

  static void Place(std::string_view paragraphs, Flow& flow);

  const int64_t most_bytes_;
  int64_t charged_ = 0;
  std::vector<Flow> flows_{1};
};

}  // namespace stemma
