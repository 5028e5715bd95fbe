#pragma once

#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "core/grammar/grammar.h"
#include "versioning/history/operation.h"
#include "versioning/text/text.h"

namespace stemma {

// Applies operations to a text, in the grammar.
//
// Positions count characters until an operation brings in binary content or
// counts bytes itself, and bytes from then on.
class Editor {
 public:
  // `grammar` must outlive the editor. Messages call the text `name`.
  Editor(Grammar* grammar, Content content, std::string name)
      : grammar_(grammar),
        content_(std::move(content)),
        name_(std::move(name)) {}

  // `source` is the text that the operation names, if it names one.
  // Errors: OutOfRange for a position past the end or a result that is too
  // long; InvalidArgument for a move into itself, an empty range with a length,
  // or a character that the text's encoding lacks; those of CheckExpectedText.
  // Cost: O(log n), plus the operation's own text; linear for a digest.
  absl::Status Apply(const Operation& operation, const Text* source = nullptr);

  // The result. Whether it is binary follows from its bytes, as for a file.
  // Cost: O(1) for text, else that of SpellsText.
  absl::StatusOr<Content> Finish() const;

  // Whether the operations so far have only added text, or only removed it.
  bool one_way() const { return !(added_ && removed_); }

 private:
  absl::Status Replace(const Operation& operation, Unit unit);
  absl::Status Copy(const Operation& operation, Unit unit, const Text* source);
  absl::Status Move(const Operation& operation, Unit unit);
  absl::StatusOr<ByteRange> Find(const Range& range, Unit unit) const;
  std::string Name() const;
  absl::Status CheckEncodable(const Symbol& text) const;

  Grammar* grammar_;
  Content content_;  // `binary` here means that it may be.
  std::string name_;
  bool edited_ = false;
  bool added_ = false;
  bool removed_ = false;
};

}  // namespace stemma
