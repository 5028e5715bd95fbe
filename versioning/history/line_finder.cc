#include "versioning/history/line_finder.h"

#include <algorithm>

#include "core/base/status.h"
#include "core/grammar/read.h"

namespace stemma {
namespace {

class LineHasher {
 public:
  void Feed(std::string_view text) {
    uint32_t hash = hash_;
    for (const char letter : text) {
      const auto byte = static_cast<uint8_t>(letter);
      if (byte == '\n') hashes_.push_back(std::exchange(hash, 0));
      hash = byte > ' ' ? hash * 33 + byte : hash;
    }
    hash_ = hash;
    if (!text.empty()) in_line_ = !text.ends_with('\n');
  }

  std::vector<uint32_t> Finish() {
    if (in_line_) hashes_.push_back(hash_);
    return std::move(hashes_);
  }

 private:
  std::vector<uint32_t> hashes_;
  uint32_t hash_ = 0;
  bool in_line_ = false;
};

}  // namespace

std::vector<uint32_t> LineFinder::HashLines(std::string_view text) {
  LineHasher hasher;
  hasher.Feed(text);
  return hasher.Finish();
}

absl::StatusOr<std::optional<int64_t>> LineFinder::Find(
    absl::Span<const uint32_t> wanted, int64_t begin, int64_t end,
    bool backward, Confirm confirm) {
  if (begin >= end) return std::nullopt;
  RETURN_IF_ERROR(Load(begin, end + std::ssize(wanted) - 1));
  // The largest hash is seldom that of a blank line, or of a lone brace.
  const int64_t key =
      std::max_element(wanted.begin(), wanted.end()) - wanted.begin();
  for (int64_t step = 0; step < end - begin; ++step) {
    const int64_t line = backward ? end - 1 - step : begin + step;
    const uint32_t* run = hashes_.data() + (line - first_);
    if (run[key] != wanted[key] ||
        !std::equal(wanted.begin(), wanted.end(), run)) {
      continue;
    }
    ASSIGN_OR_RETURN(const bool confirmed, confirm(line));
    if (confirmed) return line;
  }
  return std::nullopt;
}

absl::Status LineFinder::Load(int64_t begin, int64_t end) {
  // Reading across a short gap is cheaper than forgetting what is known.
  const int64_t gap = std::min<int64_t>(std::ssize(hashes_), 1024);
  if (begin > first_ + std::ssize(hashes_) + gap || end < first_ - gap) {
    hashes_.clear();
    first_ = begin;
  }
  if (const int64_t last = first_ + std::ssize(hashes_); end > last) {
    ASSIGN_OR_RETURN(const std::vector<uint32_t> more, Read(last, end));
    hashes_.insert(hashes_.end(), more.begin(), more.end());
  }
  if (begin < first_) {
    ASSIGN_OR_RETURN(const std::vector<uint32_t> more, Read(begin, first_));
    hashes_.insert(hashes_.begin(), more.begin(), more.end());
    first_ = begin;
  }
  return absl::OkStatus();
}

absl::StatusOr<std::vector<uint32_t>> LineFinder::Read(int64_t begin,
                                                       int64_t end) {
  constexpr int64_t kMostBytes = int64_t{1} << 30;
  ASSIGN_OR_RETURN(const int64_t from, LineOffset(*grammar_, root_, begin));
  ASSIGN_OR_RETURN(const int64_t to, LineOffset(*grammar_, root_, end));
  if (to - from > kMostBytes) {
    return kTooLarge("lines %d to %d are too long to search", begin + 1, end);
  }
  LineHasher hasher;
  RETURN_IF_ERROR(
      Stream(*grammar_, root_, from, to, [&](std::string_view piece) {
        hasher.Feed(piece);
        return absl::OkStatus();
      }));
  std::vector<uint32_t> hashes = hasher.Finish();
  if (std::ssize(hashes) != end - begin) {
    return kDamaged("a text does not have the lines that its rules count");
  }
  return hashes;
}

}  // namespace stemma
