#pragma once

#include <cstdint>
#include <functional>
#include <string_view>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "core/grammar/grammar.h"
#include "storage/stored_symbols.h"

namespace stemma {

// Where the first occurrence of something ends in a text, or npos.
using EndFinder = std::function<size_t(std::string_view)>;

// Copies the rules and text under some roots into an empty store, packed tight.
// Rules and text keep their order, their sharing and their writers.
// Errors: DataLoss. Cost: O(n log n) time and 40 bytes each, for n rules kept.
class SymbolCopier {
 public:
  // `grammar` is over `from`, and its drafts can be kept too. All three must
  // outlive the copier.
  SymbolCopier(Grammar* grammar, StoredSymbols* from, StoredSymbols* to)
      : from_(*from), to_(*to), grammar_(*grammar) {}

  absl::Status Keep(const Symbol& root);
  // Once, after every Keep. Leaves that touch or overlap can together spell
  // what none of them holds. If that is `forbidden`, they are stored apart.
  absl::Status Copy(const EndFinder& forbidden = nullptr);
  // The copy of a root that was kept.
  Symbol CopyOf(const Symbol& root) const {
    return root.empty() ? Symbol() : Symbol{Renamed(root.id), root.size};
  }

 private:
  struct Stretch {
    uint64_t begin = 0;
    uint64_t end = 0;
  };

  absl::Status JoinLeaves(const EndFinder& forbidden);
  // Adds stretches for `leaves`, which together cover `whole`.
  absl::Status JoinAround(absl::Span<const Stretch> leaves,
                          const Stretch& whole, const EndFinder& forbidden);
  absl::Status CopyTextThrough(uint64_t address);
  uint64_t Renamed(uint64_t id) const;

  StoredSymbols& from_;
  StoredSymbols& to_;
  Grammar& grammar_;
  absl::flat_hash_set<uint64_t> kept_;
  absl::flat_hash_map<uint64_t, Rule> drafts_;
  std::vector<uint64_t> rules_;  // A rule's new id is its place here.
  std::vector<Stretch> leaves_;
  std::vector<Stretch> stretches_;   // Both their ends ascend.
  std::vector<uint64_t> addresses_;  // Of the stretches copied so far.
};

}  // namespace stemma
