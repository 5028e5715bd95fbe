#include "core/plan/first_try.h"

#include <algorithm>
#include <array>
#include <string>

#include "absl/container/fixed_array.h"
#include "core/base/status.h"
#include "core/grammar/read.h"
#include "core/wavefront/byte_wavefront.h"
#include "core/wavefront/wavefront_align.h"

namespace stemma {
namespace {

bool SuitsBytes(const Problem& problem, const Box& box, int64_t cells) {
  return IsAutomatic(problem.engine) && problem.pair.letters_are_bytes() &&
         problem.pair.CanExpand(box) && box.MinCost() * box.MinCost() <= cells;
}

// The bytes of one side, copied to `copy` unless they lie in one leaf.
absl::StatusOr<std::string_view> ViewOrCopy(Grammar& grammar,
                                            const Symbol& root,
                                            std::string& copy) {
  if (root.is_leaf()) return grammar.Text(root);
  ASSIGN_OR_RETURN(copy, Extract(grammar, root));
  return copy;
}

// Grows `copy`, the bytes of `root` from `begin` on, to `length`. They are kept
// in `room`.
absl::Status CopyUpTo(Grammar& grammar, const Symbol& root, int64_t begin,
                      int64_t length, char* room, std::string_view& copy) {
  return Stream(grammar, root, begin + std::ssize(copy), begin + length,
                [&](std::string_view text) {
                  text.copy(room + copy.size(), text.size());
                  copy = {room, copy.size() + text.size()};
                  return absl::OkStatus();
                });
}

bool RecordTry(const ByteWavefront& result, Problem& problem) {
  Work& work = problem.ctx.work();
  work.wavefront_cells += result.cells;
  work.letters_compared += result.compared;
  problem.bounds.lower = std::max(problem.bounds.lower, result.lower);
  problem.likely = result.likely;
  if (!result.distance) return problem.over_limit();
  problem.bounds.upper = *result.distance;
  ++work.pieces_by_wavefront;
  return true;
}

}  // namespace

absl::StatusOr<bool> TryShortTexts(Problem& problem) {
  SymbolPair& pair = problem.pair;
  RunContext& ctx = problem.ctx;
  const Box all = pair.whole();
  const int64_t cells = all.size() <= ctx.tuning().plan.small_letters
                            ? 2 * all.size()
                            : all.size() / 8;
  if (all.size() > ctx.tuning().plan.copied_letters ||
      !SuitsBytes(problem, all, cells)) {
    return false;
  }
  // A copy could invalidate a view, so the side that is viewed comes last.
  const std::array roots = {&pair.from(), &pair.to()};
  std::array<std::string, 2> copies;
  std::array<std::string_view, 2> texts;
  const size_t last = pair.from().is_leaf() ? 0 : 1;
  for (const size_t side : {1 - last, last}) {
    ASSIGN_OR_RETURN(texts[side],
                     ViewOrCopy(pair.grammar(), *roots[side], copies[side]));
  }
  const ByteWavefront result =
      TryByteWavefront(texts[0], texts[1], ctx.costs(), problem.limit, cells);
  if (result.distance && problem.changes != nullptr) {
    PairText text(&pair, ctx.unit());
    RETURN_IF_ERROR(WavefrontAlign(text, {all, *result.distance},
                                   *problem.wavefront_costs, std::nullopt, ctx,
                                   *problem.changes));
  }
  return RecordTry(result, problem);
}

absl::StatusOr<bool> TryDenseEdits(Problem& problem, const Box& box) {
  SymbolPair& pair = problem.pair;
  const Tuning& tuning = problem.ctx.tuning();
  // From this distance on, a guide is quicker.
  const auto most =
      static_cast<int64_t>(tuning.ns.guide_gap / tuning.ns.wavefront_cell);
  const int64_t cells = std::min(box.size() / 2, most * most);
  // A guide keeps whole blocks together, so its alignment reads best.
  if (problem.changes != nullptr || box.MinCost() > most ||
      pair.whole().size() <= tuning.plan.copied_letters ||
      !SuitsBytes(problem, box, cells)) {
    return false;
  }
  const int64_t bytes_for_a_match = tuning.plan.copied_letters / 16 + 1;
  const int64_t longest = std::min(std::max(box.rows(), box.columns()),
                                   (most + 2) * bytes_for_a_match);
  // It starts uninitialized, since most of it may stay unused.
  absl::FixedArray<char> room(2 * longest);
  absl::Status status;
  int64_t length = 0;
  const auto supply = [&](int64_t matches, BytePrefixes& texts) {
    const int64_t allowed =
        std::min(longest, (matches + 2) * bytes_for_a_match);
    if (length >= allowed) return false;
    length = std::min(allowed, 2 * length + bytes_for_a_match / 4 + 1);
    status.Update(CopyUpTo(pair.grammar(), pair.from(), box.begin.from,
                           std::min(length, box.rows()), room.data(),
                           texts.from));
    status.Update(CopyUpTo(pair.grammar(), pair.to(), box.begin.to,
                           std::min(length, box.columns()),
                           room.data() + longest, texts.to));
    return status.ok();
  };
  const ByteWavefront result = TryByteWavefront(
      box.end - box.begin, supply, problem.ctx.costs(), problem.limit, cells);
  RETURN_IF_ERROR(status);
  return RecordTry(result, problem);
}

}  // namespace stemma
