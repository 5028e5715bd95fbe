#include "core/search/searcher.h"

#include <algorithm>

#include "core/base/status.h"
#include "core/grammar/read.h"
#include "core/weighted/letter_sums.h"

namespace stemma {

absl::StatusOr<std::unique_ptr<Searcher>> Searcher::Make(
    Grammar* grammar, const Symbol& pattern, const DistanceOptions& options,
    bool many_texts, SearchGoal goal) {
  RETURN_IF_ERROR(CheckSupported(options.form));
  if (pattern.empty()) return kInvalid("the pattern is empty");
  const Weights& weights = WeightsOf(options);
  ASSIGN_OR_RETURN(const LetterTotals totals,
                   LetterSums(grammar, &weights, options.unit).Of(pattern));
  const int64_t edits = options.max / weights.least_edit();
  if (options.max >= totals.deletion) {
    return kInvalid(
        "the limit allows the whole pattern to be deleted, so every position "
        "would match");
  }
  // A window holds two occurrences, in letters and again reversed.
  const int64_t most = options.tuning.max_letters / 4;
  if (pattern.size.bytes > most || edits > most / 4) {
    return kTooLarge(
        "a pattern can have %d bytes and %d edits, and this has %d and %d",
        most, most / 4, pattern.size.bytes, edits);
  }
  std::unique_ptr<Searcher> searcher(new Searcher(grammar, options, goal));
  if (!many_texts) searcher->flat_bytes_ = options.tuning.search.flat_bytes;
  ASSIGN_OR_RETURN(std::string text, Extract(*grammar, pattern));
  searcher->matcher_ =
      std::make_unique<Matcher>(std::move(text), goal, &searcher->ctx_);
  return searcher;
}

absl::StatusOr<Searcher::Index> Searcher::AddWindow(std::string_view text,
                                                    int64_t bytes,
                                                    int64_t offset) {
  RETURN_IF_ERROR(ctx_.Tick());
  ctx_.Count(&SearchWork::windows_searched);
  ASSIGN_OR_RETURN(Progressions starts, matcher_->Starts(text, bytes));
  if (starts.empty()) return 0;
  Window& window = windows_.emplace_back(Window{std::move(starts)});
  for (Progression& progression : window.starts) {
    progression.first += offset;
    window.count += progression.count;
  }
  return static_cast<Index>(windows_.size() - 1);
}

absl::Status Searcher::AddToBuffer(const Symbol& symbol, int64_t begin,
                                   int64_t end) {
  return Stream(grammar_, symbol, begin, end, [&](std::string_view chunk) {
    buffer_ += chunk;
    return absl::OkStatus();
  });
}

absl::StatusOr<Searcher::Index> Searcher::SeamOf(Index before, Index after) {
  const std::pair key(nodes_[before].tail, nodes_[after].head);
  if (const auto found = known_seams_.find(key); found != known_seams_.end()) {
    return found->second;
  }
  const int64_t reach = matcher_->reach();
  const Symbol& left = nodes_[key.first].symbol;
  const Symbol& right = nodes_[key.second].symbol;
  buffer_.clear();
  RETURN_IF_ERROR(AddToBuffer(left,
                              std::max<int64_t>(0, left.size.bytes - reach + 1),
                              left.size.bytes));
  int64_t bytes = std::ssize(buffer_);
  const int64_t offset = -MeasureLeaf(buffer_).In(options_.unit);
  if (after != 0) {
    RETURN_IF_ERROR(
        AddToBuffer(right, 0, std::min(right.size.bytes, reach - 1)));
    bytes = std::min(bytes, std::ssize(buffer_) - reach + 1);
  }
  ASSIGN_OR_RETURN(const Index window, AddWindow(buffer_, bytes, offset));
  return known_seams_[key] = window;
}

absl::Status Searcher::Divide(Node& node) {
  ASSIGN_OR_RETURN(const Children children, grammar_.Expand(node.symbol));
  ASSIGN_OR_RETURN(node.left, NodeOf(children.left));
  ASSIGN_OR_RETURN(node.right, NodeOf(children.right));
  ASSIGN_OR_RETURN(node.window, SeamOf(node.left, node.right));
  node.count = nodes_[node.left].count + nodes_[node.right].count;
  if (!IsShort(children.left)) node.head = nodes_[node.left].head;
  if (!IsShort(children.right)) node.tail = nodes_[node.right].tail;
  return absl::OkStatus();
}

absl::StatusOr<Searcher::Index> Searcher::NodeOf(const Symbol& symbol) {
  if (symbol.empty()) return 0;
  const std::pair key(symbol.id, symbol.size.bytes);
  if (const auto found = known_nodes_.find(key); found != known_nodes_.end()) {
    return found->second;
  }
  Node node{symbol};
  if (!IsShort(symbol) &&
      (symbol.is_leaf() || symbol.size.bytes <= flat_bytes_)) {
    buffer_.clear();
    RETURN_IF_ERROR(AddToBuffer(symbol, 0, symbol.size.bytes));
    ASSIGN_OR_RETURN(
        node.window,
        AddWindow(buffer_, symbol.size.bytes - matcher_->reach() + 1, 0));
  } else if (!IsShort(symbol)) {
    RETURN_IF_ERROR(Divide(node));
  }
  const auto index = static_cast<Index>(nodes_.size());
  node.count += windows_[node.window].count;
  if (node.head == 0) node.head = index;
  if (node.tail == 0) node.tail = index;
  nodes_.push_back(node);
  return known_nodes_[key] = index;
}

absl::StatusOr<int64_t> Searcher::Count(const Symbol& root) {
  const int64_t rules_before = grammar_.rules_read();
  ASSIGN_OR_RETURN(const Index node, NodeOf(root));
  ASSIGN_OR_RETURN(const Index end, SeamOf(node, 0));
  ctx_.Count(&CommonWork::rules_read, grammar_.rules_read() - rules_before);
  return nodes_[node].count + windows_[end].count;
}

absl::Status Searcher::VisitWindow(
    Index window, int64_t offset,
    absl::FunctionRef<absl::Status(const Start&)> visit) const {
  std::vector<std::pair<int64_t, int64_t>> starts;
  for (const Progression& some : windows_[window].starts) {
    for (int64_t at = some.first; at <= some.last(); at += some.step) {
      starts.emplace_back(at, some.cost);
    }
  }
  std::sort(starts.begin(), starts.end());
  for (const auto& [at, cost] : starts) {
    RETURN_IF_ERROR(visit({offset + at, cost, {window, at}}));
  }
  return absl::OkStatus();
}

absl::Status Searcher::Visit(
    Index node, int64_t offset,
    absl::FunctionRef<absl::Status(const Start&)> visit) const {
  const Node& own = nodes_[node];
  if (own.count == 0) return absl::OkStatus();
  const int64_t seam = offset + nodes_[own.left].symbol.size.In(options_.unit);
  RETURN_IF_ERROR(Visit(own.left, offset, visit));
  RETURN_IF_ERROR(VisitWindow(own.window, seam, visit));
  return Visit(own.right, seam, visit);
}

absl::Status Searcher::ForEach(
    const Symbol& root, absl::FunctionRef<absl::Status(const Start&)> visit) {
  RETURN_IF_ERROR(Count(root).status());
  ASSIGN_OR_RETURN(const Index node, NodeOf(root));
  ASSIGN_OR_RETURN(const Index end, SeamOf(node, 0));
  int64_t visited = 0;
  const auto timed = [&](const Start& start) {
    return ++visited % 4096 == 0 && !ctx_.Tick().ok() ? ctx_.Tick()
                                                      : visit(start);
  };
  RETURN_IF_ERROR(Visit(node, 0, timed));
  return VisitWindow(end, root.size.In(options_.unit), timed);
}

absl::StatusOr<int64_t> Searcher::Length(const Symbol& root,
                                         const Start& start) {
  if (const auto found = known_lengths_.find(start.origin);
      found != known_lengths_.end()) {
    return found->second;
  }
  ASSIGN_OR_RETURN(const int64_t begin,
                   ByteOffset(grammar_, root, start.position, options_.unit));
  ASSIGN_OR_RETURN(
      const std::string text,
      Extract(grammar_, root, begin,
              std::min(root.size.bytes, begin + matcher_->reach())));
  ASSIGN_OR_RETURN(const int64_t length, matcher_->Length(text));
  return known_lengths_[start.origin] = length;
}

}  // namespace stemma
