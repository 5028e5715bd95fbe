#include "storage/path_list.h"

#include <algorithm>
#include <array>

namespace stemma {
namespace {

// A mode is stored as 1 + its place here, and a removal as 0.
constexpr std::array kModes = {FileMode::kFile, FileMode::kExecutable,
                               FileMode::kLink, FileMode::kSubmodule};

bool HasDocument(FileMode mode) {
  return mode == FileMode::kFile || mode == FileMode::kExecutable;
}

void AppendVarint(uint64_t number, std::string& bytes) {
  for (; number >= 0x80; number >>= 7) {
    bytes.push_back(static_cast<char>(number | 0x80));
  }
  bytes.push_back(static_cast<char>(number));
}

void AppendCounted(std::string_view text, std::string& bytes) {
  AppendVarint(text.size(), bytes);
  bytes += text;
}

// After a failure it gives zeros and empty texts.
class PathListReader {
 public:
  explicit PathListReader(std::string_view bytes) : rest_(bytes) {}

  bool done() const { return rest_.empty() || failed_; }
  bool failed() const { return failed_; }

  PathChange Next(std::string_view previous) {
    PathChange change;
    const uint64_t shared = Varint();
    const std::string_view ending = Counted();
    failed_ |= shared > previous.size();
    if (failed_) return change;
    change.path.reserve(shared + ending.size());
    change.path.append(previous, 0, shared).append(ending);
    const uint64_t mode = Varint();
    failed_ |= change.path <= previous || mode > kModes.size();
    if (!failed_ && mode != 0) change.entry = Entry(kModes[mode - 1]);
    return change;
  }

 private:
  FolderEntry Entry(FileMode mode) {
    if (!HasDocument(mode)) {
      return {.mode = mode, .target = std::string(Counted())};
    }
    const uint64_t document = Varint();
    const auto version = static_cast<int64_t>(Varint());
    failed_ |= document == 0 || version < 1;
    return {document, version, mode};
  }

  uint64_t Varint() {
    uint64_t number = 0;
    for (int shift = 0; shift < 64 && !rest_.empty(); shift += 7) {
      const auto byte = static_cast<uint8_t>(rest_.front());
      rest_.remove_prefix(1);
      number |= uint64_t{byte & 0x7FU} << shift;
      if (byte < 0x80) return number;
    }
    failed_ = true;
    return 0;
  }

  std::string_view Counted() {
    const uint64_t length = Varint();
    failed_ |= length > rest_.size();
    const std::string_view text = rest_.substr(0, failed_ ? 0 : length);
    rest_.remove_prefix(text.size());
    return text;
  }

  std::string_view rest_;
  bool failed_ = false;
};

}  // namespace

std::vector<PathDifference> CompareListings(const FolderListing& before,
                                            const FolderListing& after) {
  std::vector<PathDifference> differences;
  auto old = before.begin();
  auto now = after.begin();
  while (old != before.end() || now != after.end()) {
    if (now == after.end() ||
        (old != before.end() && old->first < now->first)) {
      differences.push_back({old->first, old->second, std::nullopt});
      ++old;
    } else if (old == before.end() || old->first != now->first) {
      differences.push_back({now->first, std::nullopt, now->second});
      ++now;
    } else {
      if (old->second != now->second) {
        differences.push_back({now->first, old->second, now->second});
      }
      ++old;
      ++now;
    }
  }
  return differences;
}

void MergeListing(FolderListing& listing, int64_t sorted) {
  constexpr auto kPath = &FolderListing::value_type::first;
  std::ranges::inplace_merge(listing, listing.begin() + sorted, {}, kPath);
  listing.erase(std::unique(listing.begin(), listing.end(),
                            [](const auto& a, const auto& b) {
                              return a.first == b.first;
                            }),
                listing.end());
}

std::vector<PathChange> ComposeChanges(std::vector<PathChange> earlier,
                                       std::vector<PathChange> later) {
  if (later.empty()) return earlier;
  if (earlier.empty()) return later;
  std::vector<PathChange> both;
  both.reserve(earlier.size() + later.size());
  std::set_union(
      std::move_iterator(later.begin()), std::move_iterator(later.end()),
      std::move_iterator(earlier.begin()), std::move_iterator(earlier.end()),
      std::back_inserter(both),
      [](const PathChange& a, const PathChange& b) { return a.path < b.path; });
  return both;
}

std::string EncodePaths(std::span<const PathChange> list) {
  std::string bytes;
  std::string_view previous;
  for (const auto& [path, entry] : list) {
    const size_t shared =
        std::ranges::mismatch(previous, path).in1 - previous.begin();
    AppendVarint(shared, bytes);
    AppendCounted(std::string_view(path).substr(shared), bytes);
    previous = path;
    if (!entry) {
      AppendVarint(0, bytes);
      continue;
    }
    AppendVarint(1 + (std::ranges::find(kModes, entry->mode) - kModes.begin()),
                 bytes);
    if (HasDocument(entry->mode)) {
      AppendVarint(entry->document, bytes);
      AppendVarint(entry->version, bytes);
    } else {
      AppendCounted(entry->target, bytes);
    }
  }
  return bytes;
}

std::optional<std::vector<PathChange>> DecodePaths(std::string_view bytes) {
  std::vector<PathChange> list;
  PathListReader reader(bytes);
  while (!reader.done()) {
    list.push_back(reader.Next(list.empty()
                                   ? std::string_view()
                                   : std::string_view(list.back().path)));
  }
  if (reader.failed()) return std::nullopt;
  return list;
}

}  // namespace stemma
