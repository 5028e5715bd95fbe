#include "versioning/upkeep/packed_search.h"

#include <algorithm>

#include "versioning/office/office_text.h"
#include "versioning/office/xml.h"
#include "versioning/text/input.h"

namespace stemma {
namespace {

bool StartsPacked(std::string_view start) {
  return start.starts_with(kZipSignature) || start.starts_with("\x1F\x8B") ||
         IsPdf(start);
}

// All that an XML part says, with its tags taken out.
class XmlWords : public XmlHandler {
 public:
  // Without insertions, the text is as it was before any tracked change.
  explicit XmlWords(bool with_insertions) : with_insertions_(with_insertions) {}

  bool Hold(const Passage& passage) const {
    return passage.IsIn(text_) || passage.IsIn(attributes_);
  }

  bool Start(const XmlElement& element) override {
    for (const char** pair = element.attributes; *pair != nullptr; pair += 2) {
      // Other values are found in the part's bytes.
      const std::string_view value = pair[1];
      if (value.find_first_of("&<>\"'") != std::string_view::npos) {
        attributes_.append(value).append("\n");
      }
    }
    if (element.space == XmlSpace::kText && element.name == "s") text_ += ' ';
    if (element.name == "tab") text_ += '\t';
    const bool inserts = element.space == XmlSpace::kWord &&
                         (element.name == "ins" || element.name == "moveTo");
    has_insertions_ = has_insertions_ || inserts;
    return with_insertions_ || !inserts;
  }

  void Characters(std::string_view text) override { text_ += text; }

  bool has_insertions() const { return has_insertions_; }

 private:
  const bool with_insertions_;
  std::string text_;
  std::string attributes_;
  bool has_insertions_ = false;
};

absl::Status SearchPart(ZipReader& zip, const std::string& part,
                        const Passage& passage, PackedFinding& finding) {
  bool empty = true;
  ASSIGN_OR_RETURN(finding.holds, passage.IsIn([&](TextSink sink) {
    return zip.Unpack(part, [&](std::string_view piece) {
      finding.unsure |= std::exchange(empty, false) && StartsPacked(piece);
      return sink(piece);
    });
  }));
  if (empty || !(part.ends_with(".xml") || part.ends_with(".rels"))) {
    return absl::OkStatus();
  }
  for (const bool with_insertions : {true, false}) {
    if (finding.holds) break;
    XmlWords words(with_insertions);
    RETURN_IF_ERROR(ParseXmlPart(zip, part, {}, words));
    finding.holds = words.Hold(passage);
    if (!words.has_insertions()) break;
  }
  return absl::OkStatus();
}

// Counts a failure to read as a doubt.
absl::Status Doubt(const absl::Status& status, PackedFinding& finding) {
  if (!IsUnreadable(status)) return status;
  finding.unsure = true;
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<PackedFinding> SearchPacked(ByteSource& bytes,
                                           std::string_view path,
                                           const Passage& passage) {
  constexpr int64_t kPieceBytes = 1 << 20;
  ASSIGN_OR_RETURN(const std::string_view start,
                   bytes.Read(0, std::min(bytes.size(), kSignatureBytes)));
  if (!start.starts_with(kZipSignature)) {
    return PackedFinding{.unsure =
                             StartsPacked(start) ||
                             (IsCompoundFile(start) && FormatOfName(path))};
  }
  PackedFinding finding;
  const auto zip = ZipReader::Open(&bytes, {});
  RETURN_IF_ERROR(Doubt(zip.status(), finding));
  if (!zip.ok()) return finding;
  finding.archive = true;
  // Only this has the ends of paragraphs, for a passage that spans them.
  const auto document = ReadOfficeText(bytes, "");
  RETURN_IF_ERROR(Doubt(document.status(), finding));
  finding.holds = document.ok() && *document && passage.IsIn((*document)->text);
  for (const std::string& part : (*zip)->Names()) {
    if (finding.holds) return finding;
    RETURN_IF_ERROR(Doubt(SearchPart(**zip, part, passage, finding), finding));
  }
  if (finding.holds || bytes.size() > kMaxInputBytes) return finding;
  ASSIGN_OR_RETURN(finding.holds, passage.IsIn([&](TextSink sink) {
    return StreamPieces(bytes, 0, bytes.size(), kPieceBytes, sink);
  }));
  return finding;
}

}  // namespace stemma
