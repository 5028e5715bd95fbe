#include "versioning/upkeep/text_redactor.h"

#include <algorithm>

#include "core/base/status.h"

namespace stemma {
namespace {

absl::Status CannotSpellReplacement(std::string_view encoding) {
  return WithHint(
      kInvalid("the replacement has a character that %s lacks", encoding),
      "choose a plainer one, as in --with '***'");
}

}  // namespace

TextRedactor::TextRedactor(Store* store, const Passage* passage)
    : store_(*store),
      passage_(*passage),
      part_bytes_(SumOverLeaves(&store->grammar(),
                                [this](const Symbol& leaf) {
                                  int64_t bytes = 0;
                                  for (const Replacement& cut : PartsOf(leaf)) {
                                    bytes += cut.end - cut.begin;
                                  }
                                  return bytes;
                                })),
      without_parts_(
          &store->grammar(),
          [this](const Symbol& leaf) {
            return Splice(store_.grammar(), leaf, PartsOf(leaf));
          },
          [this](const Symbol& rule, const Children& old, const Symbol& left,
                 const Symbol& right) -> absl::StatusOr<Symbol> {
            if (left == old.left && right == old.right) return rule;
            return Merge(store_.grammar(), left, right);
          }) {
  replacers_.reserve(passage->spellings().size());
  for (size_t i = 0; i < passage->spellings().size(); ++i) {
    replacers_.emplace_back(
        &store->grammar(), &passage->spellings()[i].needle,
        Replacer::Hooks{
            [this, i](uint64_t address) { return ReplacementAt(i, address); },
            [this](uint64_t address, int64_t bytes) {
              if (first_round_) NoteCut(address, bytes);
            }});
  }
}

absl::StatusOr<std::vector<size_t>> TextRedactor::SpellingsFor(
    const Content& content) {
  constexpr int64_t kGuessedBytes = 4096;
  const auto& spellings = passage_.spellings();
  std::vector<size_t> places;
  for (size_t i = 0; i < spellings.size(); ++i) {
    if (content.binary || spellings[i].is_text) places.push_back(i);
  }
  if (!content.binary) return places;
  // UTF-16 of one byte order also matches the other, one byte off.
  ASSIGN_OR_RETURN(const std::string start,
                   Extract(store_.grammar(), content.root, 0,
                           std::min(kGuessedBytes, content.root.size.bytes)));
  const std::optional<std::string_view> guess = GuessWideEncoding(start);
  std::stable_partition(places.begin(), places.end(), [&](size_t i) {
    return spellings[i].encoding == guess;
  });
  return places;
}

absl::StatusOr<bool> TextRedactor::IsIn(const Content& content) {
  ASSIGN_OR_RETURN(const std::vector<size_t> places, SpellingsFor(content));
  for (const size_t i : places) {
    ASSIGN_OR_RETURN(const int64_t count, replacers_[i].Count(content.root));
    if (count > 0) return true;
  }
  return false;
}

absl::StatusOr<int64_t> TextRedactor::Redact(Content& content) {
  ASSIGN_OR_RETURN(const std::vector<size_t> places, SpellingsFor(content));
  int64_t total = 0;
  RETURN_IF_ERROR(passage_.Repeat([&]() -> absl::StatusOr<bool> {
    first_round_ = total == 0;
    bool found = false;
    for (const size_t i : places) {
      ASSIGN_OR_RETURN(const int64_t count, replacers_[i].Count(content.root));
      if (count == 0) continue;
      ASSIGN_OR_RETURN(content.root, replacers_[i].ReplaceAll(content.root));
      total = std::min(total + count, kMaxBytes);
      found = true;
    }
    return found;
  }));
  const std::string& encoding = content.encoding.name;
  if (total > 0 && !encoding.empty() &&
      !Encoded(passage_.spellings().front().replacement.value_or(""),
               encoding)) {
    return CannotSpellReplacement(encoding);
  }
  return total;
}

absl::StatusOr<Symbol> TextRedactor::ReplacementAt(size_t spelling,
                                                   uint64_t address) {
  const Passage::Spelling& form = passage_.spellings()[spelling];
  if (!form.replacement) return CannotSpellReplacement(form.encoding);
  if (form.replacement->empty()) return Symbol();
  ASSIGN_OR_RETURN(const Writer writer, store_.symbols().WriterOf(address));
  const auto [place, is_new] =
      replacements_.try_emplace({spelling, writer.document, writer.version});
  if (is_new) {
    place->second = store_.grammar().Spell(*form.replacement);
    store_.symbols().SetWriter(writer.document, writer.version);
  }
  return place->second;
}

void TextRedactor::NoteCut(uint64_t address, int64_t bytes) {
  uint64_t end = address + bytes;
  for (auto cut = cuts_.lower_bound(address);
       cut != cuts_.end() && cut->second <= end; cut = cuts_.erase(cut)) {
    address = std::min(address, cut->second);
    end = std::max(end, cut->first);
  }
  cuts_[end] = address;
}

std::vector<Replacement> TextRedactor::PartsOf(const Symbol& leaf) const {
  const uint64_t end = leaf.id + leaf.size.bytes;
  std::vector<Replacement> parts;
  for (auto cut = cuts_.upper_bound(leaf.id);
       cut != cuts_.end() && cut->second < end; ++cut) {
    parts.push_back(
        {static_cast<int64_t>(std::max(cut->second, leaf.id) - leaf.id),
         static_cast<int64_t>(std::min(cut->first, end) - leaf.id),
         {}});
  }
  return parts;
}

}  // namespace stemma
