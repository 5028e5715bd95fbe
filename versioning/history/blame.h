#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/container/node_hash_map.h"
#include "absl/status/statusor.h"
#include "core/changes/word_diff.h"
#include "versioning/history/store.h"

namespace stemma {

// A version that wrote some text. If its document has been dropped, only the
// number is known.
struct Origin {
  Document document;
  Version version;
  uint64_t order = 0;  // Higher for text that was stored later.

  bool dropped() const { return document.name.empty(); }
};

struct BlameSpan {
  int64_t begin = 0;  // In bytes.
  int64_t end = 0;
  const Origin* origin = nullptr;  // Lives as long as its Blamer.
};

// Says which version wrote each stretch of a text.
//
// Moves and copies share stored text, and the store knows who wrote that. But a
// commit stores short runs again rather than share them. Those are traced to
// its parent by a word diff, made only for the commits whose text is asked
// about. Text that is only rewrapped, or given other line ends, keeps its
// origin. Not thread-safe.
class Blamer {
 public:
  static constexpr int64_t kMaxSpans = int64_t{1} << 22;

  // `store` must outlive the blamer.
  explicit Blamer(Store* store) : store_(*store) {}

  // The longest spans of stored text, in order.
  // Errors: ResourceExhausted beyond kMaxSpans.
  absl::StatusOr<std::vector<BlameSpan>> Blame(const Symbol& root);

 private:
  // Text that a version stored again, although its parent has it at `position`.
  struct Repeat {
    uint64_t address = 0;
    int64_t bytes = 0;
    int64_t position = 0;
  };

  struct WriterInfo {
    Origin origin;
    Symbol parent;
    std::vector<Repeat> repeats;  // By address.
  };

  absl::Status Walk(const Symbol& symbol, std::vector<BlameSpan>& spans);
  absl::Status Trace(const Symbol& leaf, std::vector<BlameSpan>& spans);
  absl::StatusOr<const WriterInfo*> InfoOfWriter(const Writer& writer);
  absl::StatusOr<std::optional<Content>> ParentOf(const Origin& origin);
  absl::Status FindRepeats(const Writer& writer, WriterInfo& info);

  Store& store_;
  std::unique_ptr<WordDiffer> differ_;
  absl::flat_hash_map<uint64_t, Document> documents_;
  absl::node_hash_map<std::pair<uint64_t, int64_t>, WriterInfo> writers_;
  // Long symbols that one version wrote whole.
  absl::flat_hash_map<Symbol, const Origin*> uniform_;
};

}  // namespace stemma
