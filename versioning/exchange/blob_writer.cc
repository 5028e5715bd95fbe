#include "versioning/exchange/blob_writer.h"

#include <algorithm>

#include "core/base/status.h"
#include "versioning/history/commit.h"
#include "versioning/text/input.h"

namespace stemma {

void BlobWriter::Remember(const Content& content) {
  constexpr size_t kMostOfOneSize = 16;
  const Extent& size = content.root.size;
  // Two people can write the same short file.
  if (size.bytes < LenderOptions().least_bytes ||
      content.encoding != Encoding()) {
    return;
  }
  std::vector<Content>& same_size =
      by_size_[{size.bytes, size.chars, size.newlines}];
  if (std::ranges::find(same_size, content.root, &Content::root) !=
      same_size.end()) {
    return;
  }
  if (same_size.size() == kMostOfOneSize) same_size.erase(same_size.begin());
  same_size.push_back(content);
}

absl::StatusOr<std::optional<Content>> BlobWriter::FindSame(
    std::string_view bytes) {
  const Extent size = MeasureLeaf(bytes);
  const auto found = by_size_.find({size.bytes, size.chars, size.newlines});
  if (found == by_size_.end()) return std::nullopt;
  for (const Content& content : found->second) {
    ASSIGN_OR_RETURN(const bool same,
                     HasBytes(store_.grammar(), content, bytes));
    if (same) return content;
  }
  return std::nullopt;
}

absl::StatusOr<Lineage> BlobWriter::Write(const Document& document,
                                          const std::vector<int64_t>& parents,
                                          Blob blob, Lender* others) {
  // A merge is known to take text from its parents, so a little will do.
  constexpr int64_t kLeastMergedBytes = 24;
  Revision first{document};
  Lender::Sources merged;
  for (const int64_t number : parents) {
    ASSIGN_OR_RETURN(Version parent,
                     store_.catalog().GetVersion(document, number));
    if (first.version.number == 0) {
      first.version = std::move(parent);
    } else if (!parent.content.binary) {
      merged.push_back(parent.content.root);
    }
  }
  const Content old = first.version.content;
  ASSIGN_OR_RETURN(Lineage lineage, Lineage::From(store_, std::move(first)));
  for (const int64_t number : parents) lineage.AddParent(number);

  ASSIGN_OR_RETURN(std::optional<Content> same, FindSame(blob.bytes));
  if (!same || (blob.encoding && same->binary)) {
    Lender other_parents(&store_.grammar(), [&] { return merged; },
                         {.least_bytes = kLeastMergedBytes,
                          .most_bytes = kMaxInputBytes,
                          .next = others});
    Lender* lender = merged.empty() ? others : &other_parents;
    ASSIGN_OR_RETURN(
        const bool appended,
        Committer(
            &store_, &lineage,
            lender != nullptr ? lender->Revising(old.root) : ReviseOptions())
            .Commit(std::move(blob.bytes), blob.stamp, blob.encoding));
    if (appended) return lineage;
    same = old;
  }
  RETURN_IF_ERROR(lineage.Append(*std::move(same), std::move(blob.stamp),
                                 MadeBy::kWholeFile));
  return lineage;
}

}  // namespace stemma
