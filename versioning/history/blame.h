#pragma once

#include <cstdint>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/container/node_hash_map.h"
#include "absl/status/statusor.h"
#include "versioning/history/kept_text.h"
#include "versioning/history/store.h"

namespace stemma {

// A version that wrote some text. If its document has been dropped, only the
// number is known.
struct Origin {
  Document document;
  Version version;

  bool dropped() const { return document.name.empty(); }
};

struct BlameSpan {
  int64_t begin = 0;  // In bytes.
  int64_t end = 0;
  const Origin* origin = nullptr;  // Lives as long as its Blamer.
};

// Says which version wrote each stretch of a text.
//
// Moves, copies and merges share stored text, and the store knows who wrote
// that. But a commit stores short runs again rather than share them. Those are
// traced to its parents by a word diff, made only for the commits whose text is
// asked about. Nothing here depends on the order of addresses or of rules' ids.
// Not thread-safe.
class Blamer {
 public:
  static constexpr int64_t kMaxSpans = int64_t{1} << 22;

  // `store` must outlive the blamer.
  explicit Blamer(Store* store) : store_(*store), finder_(&store->grammar()) {}

  // The longest spans of stored text, in order.
  // Errors: ResourceExhausted beyond kMaxSpans.
  absl::StatusOr<std::vector<BlameSpan>> Blame(const Symbol& root);

 private:
  // Text that a version stored again, although `parent` has it at `position`.
  struct Repeat {
    uint64_t address = 0;
    int64_t bytes = 0;
    Symbol parent;
    int64_t position = 0;
  };

  struct WriterInfo {
    Origin origin;
    std::vector<Repeat> repeats;  // By address, and disjoint.
    bool being_traced = false;
  };

  absl::Status Walk(const Symbol& symbol, std::vector<BlameSpan>& spans);
  absl::Status Trace(const Symbol& leaf, std::vector<BlameSpan>& spans);
  absl::StatusOr<WriterInfo*> InfoOfWriter(const Writer& writer);
  absl::Status FindRepeats(const Version& holder, WriterInfo& info);
  absl::Status AddRepeats(const Symbol& root, const KeptText& run,
                          WriterInfo& info);

  Store& store_;
  KeptTextFinder finder_;
  absl::node_hash_map<std::pair<uint64_t, int64_t>, WriterInfo> writers_;
  // Long symbols that one version wrote whole.
  absl::flat_hash_map<Symbol, const Origin*> uniform_;
};

}  // namespace stemma
