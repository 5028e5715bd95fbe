#pragma once

#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "core/grammar/grammar.h"
#include "core/model/run_context.h"
#include "core/search/matcher.h"

namespace stemma {

// A position at which an occurrence starts.
struct Start {
  int64_t position = 0;
  int64_t cost = 0;  // Of the best occurrence that starts there.
  // The window and the place in it. Equal origins mean equal occurrences.
  std::pair<uint32_t, int64_t> origin;
};

// Finds one pattern, within a limit on its edits, in any number of symbols. For
// example, "color" occurs in "a colour" at position 2 with 1 edit.
//
// An occurrence in a rule lies in one child, or starts just before the seam
// between them. So each distinct leaf and seam is searched once, as a window,
// however many texts hold it. Not thread-safe.
class Searcher {
 public:
  // The options give the costs, and the most that an occurrence may cost. Their
  // pointers and `grammar` must outlive the searcher. Unless `many_texts`,
  // small symbols are not worth telling apart, and are read as one window.
  // Errors: InvalidArgument for a pattern that is empty or that could be
  // deleted whole; ResourceExhausted for one that cannot be expanded.
  static absl::StatusOr<std::unique_ptr<Searcher>> Make(
      Grammar* grammar, const Symbol& pattern, const DistanceOptions& options,
      bool many_texts = true, SearchGoal goal = SearchGoal::kCosts);

  SearchGoal goal() const { return goal_; }

  // The number of starts in `root`. Errors: DeadlineExceeded.
  // Cost: a step for each new symbol, and a Matcher's for each new window.
  absl::StatusOr<int64_t> Count(const Symbol& root);

  // Visits them in order. Cost: that of Count, and O(log n) for each.
  absl::Status ForEach(const Symbol& root,
                       absl::FunctionRef<absl::Status(const Start&)> visit);

  // The letters in the best occurrence at a start, as in Matcher::Length.
  absl::StatusOr<int64_t> Length(const Symbol& root, const Start& start);

  // No occurrence has fewer letters.
  int64_t least_length() const { return matcher_->least_length(); }

  // The work since the last call.
  Work TakeWork() { return std::exchange(ctx_.work(), {}); }

 private:
  using Index = uint32_t;

  // The starts of a leaf, a seam or the end of a text. Number 0 has none.
  struct Window {
    Progressions starts;
    int64_t count = 0;
  };

  struct Node {
    Symbol symbol;
    int64_t count = 0;
    Index window = 0;  // Its positions count from the seam, or else its start.
    Index left = 0;
    Index right = 0;
    // The lowest nodes that hold enough of each end to search a seam.
    Index head = 0;
    Index tail = 0;
  };

  Searcher(Grammar* grammar, DistanceOptions options, SearchGoal goal)
      : grammar_(*grammar),
        options_(std::move(options)),
        goal_(goal),
        ctx_(&options_) {}

  bool IsShort(const Symbol& symbol) const {
    return symbol.size.bytes < matcher_->reach();
  }
  absl::StatusOr<Index> NodeOf(const Symbol& symbol);
  absl::Status Divide(Node& node);
  absl::Status AddToBuffer(const Symbol& symbol, int64_t begin, int64_t end);
  // Between two nodes; or after the first, if the second is 0.
  absl::StatusOr<Index> SeamOf(Index before, Index after);
  absl::StatusOr<Index> AddWindow(std::string_view text, int64_t bytes,
                                  int64_t offset);
  absl::Status Visit(Index node, int64_t offset,
                     absl::FunctionRef<absl::Status(const Start&)> visit) const;
  absl::Status VisitWindow(
      Index window, int64_t offset,
      absl::FunctionRef<absl::Status(const Start&)> visit) const;

  Grammar& grammar_;
  DistanceOptions options_;
  SearchGoal goal_;
  RunContext ctx_;
  std::unique_ptr<Matcher> matcher_;
  std::vector<Node> nodes_ = {{}};  // Number 0 is the empty text.
  std::vector<Window> windows_ = {{}};
  absl::flat_hash_map<std::pair<uint64_t, int64_t>, Index> known_nodes_;
  absl::flat_hash_map<std::pair<Index, Index>, Index> known_seams_;
  absl::flat_hash_map<std::pair<Index, int64_t>, int64_t> known_lengths_;
  int64_t flat_bytes_ = 0;  // Symbols up to this long are not divided.
  std::string buffer_;
};

}  // namespace stemma
