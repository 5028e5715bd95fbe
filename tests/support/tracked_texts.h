#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>

#include "core/grammar/build.h"
#include "core/grammar/read.h"
#include "core/plan/distance.h"
#include "core/tracking/tracker.h"
#include "tests/support/check.h"
#include "tests/support/memory_symbols.h"
#include "tests/support/texts.h"

namespace stemma {

// Two texts that are edited as symbols and as strings, and their tracker.
class TrackedTexts {
 public:
  TrackedTexts(const std::u32string& from, const std::u32string& to,
               const DistanceOptions& options, int64_t leaf_bytes)
      : options_(options),
        grammar_(&store_, leaf_bytes),
        texts_{from, to},
        roots_{grammar_.Spell(Utf8(from)), grammar_.Spell(Utf8(to))},
        tracker_(&letters_, nullptr, options, Tracker::EmptyState({})) {}

  const std::u32string& text(int64_t side) const { return texts_[side]; }
  int64_t length(int64_t side) const { return std::ssize(texts_[side]); }
  int64_t distance() const { return tracker_.distance(); }

  void Type(int64_t side, int64_t at, int64_t cut,
            const std::u32string& typed) {
    Replace(side, at, cut, grammar_.Spell(Utf8(typed)), typed);
  }
  void Paste(int64_t side, int64_t at, int64_t source, int64_t begin,
             int64_t length) {
    const Symbol& root = roots_[source];
    Replace(side, at, 0,
            Must(Substring(grammar_, root, Byte(root, begin),
                           Byte(root, begin + length))),
            texts_[source].substr(begin, length));
  }
  void Move(int64_t side, int64_t at, int64_t begin, int64_t length) {
    Paste(side, at, side, begin, length);
    Type(side, at <= begin ? begin + length : begin, length, U"");
  }

  Work Update(const Outlook& outlook = {}, bool prepare = false) {
    RunContext ctx(&options_);
    done_ = Must(tracker_.Update({roots_[0], roots_[1]}, outlook, ctx)) ==
            Tracker::Outcome::kDone;
    if (prepare) Must(tracker_.Prepare({}, ctx));
    return ctx.work();
  }
  bool done() const { return done_; }
  std::optional<Changes> Script() {
    RunContext ctx(&options_);
    return Must(tracker_.Script(ctx));
  }
  Comparison Afresh() {
    return Must(Distance(grammar_, roots_[0], roots_[1], options_));
  }

 private:
  int64_t Byte(const Symbol& root, int64_t position) {
    return Must(ByteOffset(grammar_, root, position, Unit::kChar));
  }
  void Replace(int64_t side, int64_t at, int64_t cut, const Symbol& symbol,
               const std::u32string& text) {
    Symbol& root = roots_[side];
    root = Must(Splice(grammar_, root,
                       {{Byte(root, at), Byte(root, at + cut), symbol}}));
    texts_[side].replace(at, cut, text);
  }

  DistanceOptions options_;
  MemorySymbols store_;
  Grammar grammar_;
  PlainLetters letters_{&grammar_, Unit::kChar};
  std::array<std::u32string, 2> texts_;
  std::array<Symbol, 2> roots_;
  Tracker tracker_;
  bool done_ = false;
};

}  // namespace stemma
