#include "core/changes/word_list.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "core/base/lines.h"
#include "core/base/status.h"

namespace stemma {
namespace {

using GapWidth = WordGap::Width;

int64_t WeightOfKind(WordKind kind) {
  if (kind == WordKind::kWord) return kWordWeight;
  return kind == WordKind::kIdeograph ? kWordWeight / 2 : 1;
}

int CountLineBreaks(std::string_view space) {
  int breaks = 0;
  for (size_t i = 0; i < space.size(); ++i) {
    const std::string_view rest = space.substr(i);
    if (rest[0] == '\n' || (rest[0] == '\r' && !rest.starts_with("\r\n")) ||
        rest.starts_with("\u2028")) {
      ++breaks;
    }
    if (rest.starts_with("\u2029")) breaks += 2;
  }
  return breaks;
}

// Whether `text`, which begins with a word, begins a heading, an item of a list
// or a row of a table, as Markdown and plain texts write them.
bool StartsListItem(std::string_view text) {
  if (text.starts_with('|')) return true;
  const size_t length = text.substr(0, 8).find_first_of(" \t");
  if (length == std::string_view::npos || length == 0) return false;
  std::string_view mark = text.substr(0, length);
  if (mark == "-" || mark == "*" || mark == "+" || mark == "•" ||
      mark.find_first_not_of('#') == std::string_view::npos) {
    return true;
  }
  const bool bracket = mark.ends_with(')');
  if (length == 1 || (!bracket && !mark.ends_with('.'))) return false;
  mark.remove_suffix(1);
  if (bracket && mark.starts_with('(')) mark.remove_prefix(1);
  return (bracket && mark.size() == 1) ||
         mark.find_first_not_of(bracket ? "0123456789ivx" : "0123456789.") ==
             std::string_view::npos;
}

// Describes the gaps of a piece, one after another.
class GapReader {
 public:
  GapReader(std::string_view text, bool begins_text, bool ends_text)
      : text_(text), begins_text_(begins_text), ends_text_(ends_text) {}

  WordGap Before(const ScannedWord& word) {
    const std::string_view space = Between(last_.end, word.begin);
    const std::string_view spelling = Between(word.begin, word.end);
    WordGap gap{static_cast<uint32_t>(last_.end),
                static_cast<uint32_t>(word.begin)};
    gap.width = space.empty() ? GapWidth::kNothing : GapWidth::kSpace;
    gap.plain = last_.end > 0 && (space.empty() || space == " ");
    gap.first = begins_text_ && last_.end == 0;
    gap.last = ends_text_ && spelling.empty();
    gap.wraps_unspaced = std::max(last_.kind, word.kind) >= WordKind::kWideSign;
    gap.cell = spelling == "|" || Between(last_.begin, last_.end) == "|";
    if (!gap.plain) ReadSpace(space, gap);
    gap.stop = gap.breaks_paragraph() ||
               (ended_ && !spelling.empty() && !Closes(spelling) &&
                (space.empty() ? gap.wraps_unspaced
                               : !absl::ascii_islower(spelling[0])));
    ended_ = word.kind != WordKind::kWord &&
             (Ends(spelling) || (ended_ && space.empty() && Closes(spelling)));
    last_ = word;
    return gap;
  }

 private:
  static bool Ends(std::string_view sign) {
    return sign == "." || sign == "?" || sign == "!" || sign == "。" ||
           sign == "？" || sign == "！" || sign == "।" || sign == "؟";
  }
  static bool Closes(std::string_view sign) {
    return sign == ")" || sign == "\"" || sign == "'" || sign == "*" ||
           sign == "”" || sign == "’" || sign == "»" || sign == "」" ||
           sign == "）";
  }

  std::string_view Between(size_t begin, size_t end) const {
    return {text_.data() + begin, end - begin};
  }

  void ReadSpace(std::string_view space, WordGap& gap) {
    // Nobody wraps text at a greater width. Chinese has more bytes a column.
    const size_t longest = gap.wraps_unspaced ? 200 : 132;
    // A line ends just before the piece.
    const int breaks =
        CountLineBreaks(space) + (gap.begin == 0 && !gap.first ? 1 : 0);
    if (breaks == 0 && !gap.first) {
      gap.cell = gap.cell || space.find('\t') != std::string_view::npos;
      return;
    }
    const std::string_view line = FirstLine(text_.substr(gap.end, longest + 1));
    const bool item = StartsListItem(line);
    if (breaks > 0) {
      gap.width = breaks == 1 ? GapWidth::kLine : GapWidth::kParagraph;
    }
    const bool long_line =
        std::max<size_t>(gap.begin - line_begin_, line.size()) > longest;
    const bool introduces = Between(last_.begin, last_.end) == ":";
    gap.hard = breaks == 1 &&
               ((ended_ && long_line) || (item && (in_list_ || introduces)));
    in_list_ = (item && (gap.breaks_paragraph() || gap.begin == 0 || ended_)) ||
               (in_list_ && breaks == 1);
    line_begin_ = gap.end;
  }

  std::string_view text_;
  bool begins_text_;
  bool ends_text_;
  ScannedWord last_;
  size_t line_begin_ = 0;
  bool ended_ = false;  // The last word ends a sentence, or closes such an end.
  bool in_list_ = false;
};

// Whether only a dictionary can say if a word ends at this gap.
bool NeedsDictionary(const WordList& words, int64_t gap) {
  return words.gap(gap).plain && words.gap(gap).width == GapWidth::kNothing &&
         std::min(words.kind(gap - 1), words.kind(gap)) >= WordKind::kIdeograph;
}

}  // namespace

size_t WordList::PieceOf(int64_t gap) const {
  return std::upper_bound(first_gaps_.begin(), first_gaps_.end(), gap) -
         first_gaps_.begin() - 1;
}

ByteRange WordList::GapBytes(int64_t index) const {
  const int64_t position = pieces_[PieceOf(index)].position;
  return {position + gaps_[index].begin, position + gaps_[index].end};
}

std::string_view WordList::GapText(int64_t index) const {
  return std::string_view(pieces_[PieceOf(index)].text)
      .substr(gaps_[index].begin, gaps_[index].end - gaps_[index].begin);
}

std::string_view WordList::Text(const WordSpan& span) const {
  const uint32_t begin = gaps_[span.begin].end;
  return std::string_view(pieces_[PieceOf(span.begin)].text)
      .substr(begin, gaps_[span.end].begin - begin);
}

int64_t WordList::GapAt(size_t piece, int64_t position) const {
  const int64_t end =
      piece + 1 < first_gaps_.size() ? first_gaps_[piece + 1] : size();
  const int64_t offset = position - pieces_[piece].position;
  return std::partition_point(
             gaps_.begin() + first_gaps_[piece], gaps_.begin() + end,
             [&](const WordGap& gap) { return gap.end < offset; }) -
         gaps_.begin();
}

absl::StatusOr<uint32_t> WordPair::Number(std::string_view word) {
  const auto [entry, is_new] = numbers_.try_emplace(word, letters_.alphabet);
  if (!is_new) return entry->second;
  if (folder_ != nullptr) {
    ASSIGN_OR_RETURN(const std::string folded, folder_->Letters(word, nullptr));
    entry->second =
        folded_numbers_.try_emplace(folded, letters_.alphabet).first->second;
  }
  if (entry->second == letters_.alphabet) ++letters_.alphabet;
  return entry->second;
}

absl::Status WordPair::Add(size_t side, std::string text, int64_t position,
                           int64_t length) {
  constexpr int64_t kWallWeight = int64_t{1} << 16;
  WordList& list = sides_[side];
  std::vector<uint32_t>& letters = side == 0 ? letters_.from : letters_.to;
  list.pieces_.push_back({std::move(text), position});
  list.first_gaps_.push_back(list.size());
  const std::string_view piece = list.pieces_.back().text;
  GapReader reader(piece, position == 0,
                   position + std::ssize(piece) == length);
  for (ScannedWord word = ScanWord(piece, 0);;
       word = ScanWord(piece, word.end)) {
    const bool wall = word.begin == word.end;
    list.gaps_.push_back(reader.Before(word));
    list.kinds_.push_back(word.kind);
    list.weights_.push_back(list.weights_.back() +
                            (wall ? kWallWeight : WeightOfKind(word.kind)));
    letters.push_back(0);
    if (wall) return absl::OkStatus();
    ASSIGN_OR_RETURN(letters.back(),
                     Number(piece.substr(word.begin, word.end - word.begin)));
  }
}

absl::Status WordPair::FindSeams(size_t side, int64_t gap) {
  constexpr int64_t kReach = 200;
  if (dictionary_ == nullptr) {
    ASSIGN_OR_RETURN(dictionary_, WordBreaker::Make(/*split_unspaced=*/false));
  }
  const WordList& words = sides_[side];
  WordSpan run{gap - 1, gap + 1};
  while (gap - run.begin < kReach && NeedsDictionary(words, run.begin)) {
    --run.begin;
  }
  while (run.end - gap < kReach && NeedsDictionary(words, run.end)) ++run.end;
  RETURN_IF_ERROR(dictionary_->Start(words.Text(run)));
  size_t boundary = 0;
  for (int64_t i = run.begin + 1; i < run.end; ++i) {
    const size_t offset = words.gap(i).begin - words.gap(run.begin).end;
    while (boundary < offset) boundary = dictionary_->Next();
    seams_[side][i] =
        boundary == offset ? Seam::kBetweenWords : Seam::kInsideWord;
  }
  return absl::OkStatus();
}

absl::StatusOr<bool> WordPair::SplitsWord(const Cell& gaps) {
  for (const size_t side : {0, 1}) {
    const int64_t gap = side == 0 ? gaps.from : gaps.to;
    if (!NeedsDictionary(sides_[side], gap)) continue;
    seams_[side].resize(sides_[side].size());
    if (seams_[side][gap] == Seam::kUnknown) {
      RETURN_IF_ERROR(FindSeams(side, gap));
    }
    if (seams_[side][gap] == Seam::kInsideWord) return true;
  }
  return false;
}

}  // namespace stemma
