#include "core/tracking/letter_source.h"

#include <algorithm>

#include "core/base/status.h"
#include "core/unit/guide.h"

namespace stemma {

absl::StatusOr<TextEdit> PlainLetters::FindEdit(const Children& versions,
                                                double most_ns,
                                                RunContext& ctx) {
  SymbolPair pair(grammar_, versions.left, versions.right, &ctx);
  TextEdit edit;
  ASSIGN_OR_RETURN(edit.unchanged, pair.FindCommonEnds());
  const Box span = edit.unchanged.Trim(pair.whole());
  AddChange(span, edit.changes);
  // A keystroke, a paste or a cut leaves no room for an anchor.
  if (most_ns <= 0 ||
      std::min(span.rows(), span.columns()) < ctx.tuning().guide.anchor_bytes) {
    return edit;
  }
  ASSIGN_OR_RETURN(const Box bytes, pair.InBytes(span));
  ASSIGN_OR_RETURN(const std::vector<Match> shared,
                   SharedAnchors(pair, bytes, ctx.tuning().guide.shared_steps));
  int64_t unshared = std::min(bytes.rows(), bytes.columns());
  for (const Match& match : shared) unshared -= match.length;
  if (static_cast<double>(unshared) * ctx.tuning().ns.seed_byte > most_ns) {
    return edit;
  }
  ASSIGN_OR_RETURN(const std::vector<Gap> gaps,
                   FindGaps(pair, bytes, shared, ctx));
  edit.changes.clear();
  for (const Gap& gap : gaps) AddChange(gap.box, edit.changes);
  return edit;
}

absl::StatusOr<BoxLetters> ReadBox(LetterSource& source, const Children& texts,
                                   const Box& box, RunContext& ctx) {
  ASSIGN_OR_RETURN(const LetterSource::Excerpt rows,
                   source.Read(texts.left, box.begin.from, box.end.from));
  ASSIGN_OR_RETURN(const LetterSource::Excerpt columns,
                   source.Read(texts.right, box.begin.to, box.end.to));
  const Cell origin{rows.first, columns.first};
  return BoxLetters{
      SymbolPair(&source.grammar(), rows.letters, columns.letters, &ctx),
      {box.begin - origin, box.end - origin}};
}

absl::StatusOr<Children> CutBox(LetterSource& source, const Children& texts,
                                const Box& box, RunContext& ctx) {
  ASSIGN_OR_RETURN(BoxLetters letters, ReadBox(source, texts, box, ctx));
  return letters.box == letters.pair.whole()
             ? Children{letters.pair.from(), letters.pair.to()}
             : letters.pair.Cut(letters.box);
}

}  // namespace stemma
