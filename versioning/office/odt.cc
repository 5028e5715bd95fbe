// OpenDocument text, as in ODF 1.3 part 3, chapters 5 and 6.
#include <algorithm>

#include "absl/container/flat_hash_map.h"
#include "versioning/office/formats.h"
#include "versioning/office/prose.h"
#include "versioning/office/xml.h"
#include "versioning/text/text.h"

namespace stemma {
namespace {

enum class OdtRole : uint8_t {
  kOther,  // Only what it holds counts.
  kSkipped,
  kBody,
  kParagraph,
  kSpaces,
  kTab,
  kBreak,
  kRow,
  kCell,
  kBox,
  kNote,
  kNoteBody,
};

OdtRole RoleInOdt(const XmlElement& element) {
  using enum OdtRole;
  using Name = std::pair<XmlSpace, std::string_view>;
  static const absl::flat_hash_map<Name, OdtRole> kRoles = {
      {{XmlSpace::kOffice, "text"}, kBody},
      {{XmlSpace::kOffice, "annotation"}, kSkipped},
      {{XmlSpace::kOffice, "automatic-styles"}, kSkipped},
      {{XmlSpace::kOffice, "binary-data"}, kSkipped},
      {{XmlSpace::kOffice, "forms"}, kSkipped},
      {{XmlSpace::kText, "p"}, kParagraph},
      {{XmlSpace::kText, "h"}, kParagraph},
      {{XmlSpace::kText, "s"}, kSpaces},
      {{XmlSpace::kText, "tab"}, kTab},
      {{XmlSpace::kText, "line-break"}, kBreak},
      {{XmlSpace::kText, "note"}, kNote},
      {{XmlSpace::kText, "note-body"}, kNoteBody},
      {{XmlSpace::kText, "note-citation"}, kSkipped},
      {{XmlSpace::kText, "number"}, kSkipped},
      {{XmlSpace::kText, "ruby-text"}, kSkipped},
      {{XmlSpace::kText, "script"}, kSkipped},
      // Deleted text is kept there, and inserted text in its place.
      {{XmlSpace::kText, "tracked-changes"}, kSkipped},
      {{XmlSpace::kTable, "table-row"}, kRow},
      {{XmlSpace::kTable, "table-cell"}, kCell},
      {{XmlSpace::kTable, "covered-table-cell"}, kSkipped}};
  if (element.space == XmlSpace::kSvg) return kSkipped;
  if (element.space == XmlSpace::kDrawing) return kBox;
  const auto found = kRoles.find(Name(element.space, element.name));
  return found == kRoles.end() ? kOther : found->second;
}

class OdtHandler : public XmlHandler {
 public:
  explicit OdtHandler(const OfficeLimits& limits) : prose_(limits.text_bytes) {}

  bool is_document() const { return is_document_; }

  absl::StatusOr<OfficeText> Finish() {
    prose_.AddParagraphs(notes_);
    OfficeText result{OfficeFormat::kOpenDocument};
    RETURN_IF_ERROR(prose_.Finish(result.text));
    return result;
  }

  bool Start(const XmlElement& element) override {
    using enum OdtRole;
    OdtRole role = RoleInOdt(element);
    // A drawing outside any paragraph is read where it stands.
    if (role == kBox && !place_.in_paragraph) role = kOther;
    if (role == kSkipped) return false;
    open_.emplace_back(role, place_);
    if (role == kBody) is_document_ = true;
    if (role == kParagraph) place_ = {.in_paragraph = true};
    if (role == kBox || role == kNote) place_ = {};
    if (role == kBox || role == kNoteBody) prose_.StartAside();
    if (role == kRow) prose_.StartRow();
    if (role == kTab) prose_.Add("\t");
    if (role == kBreak) prose_.Add("\n");
    if (role == kSpaces) {
      const auto count = ParseCount(element.Attribute("c").value_or("1"));
      prose_.AddSpaces(
          count.value_or(absl::IsOutOfRange(count.status()) ? INT64_MAX : 1));
    }
    return true;
  }

  void End() override {
    using enum OdtRole;
    const auto [role, outer] = open_.back();
    open_.pop_back();
    if (role == kOther) return;
    place_ = {outer.in_paragraph, /*takes_space=*/true};
    if (role == kParagraph) prose_.EndParagraph();
    if (role == kRow) prose_.EndRow();
    if (role == kCell) prose_.EndCell();
    if (role == kBox) prose_.EndBox();
    if (role == kNoteBody) {
      const std::string note = prose_.EndAside();
      if (!note.empty()) notes_.append(note).append("\n\n");
    }
  }

  // A run of white space is one space, and none at the start of a paragraph.
  void Characters(std::string_view text) override {
    if (!place_.in_paragraph) return;
    collapsed_.clear();
    for (const char byte : text) {
      const bool space =
          byte == ' ' || byte == '\n' || byte == '\t' || byte == '\r';
      if (!space || place_.takes_space) collapsed_ += space ? ' ' : byte;
      place_.takes_space = !space;
    }
    prose_.Add(collapsed_);
  }

 private:
  struct Place {
    bool in_paragraph = false;
    bool takes_space = false;
  };

  ProseBuilder prose_;
  std::vector<std::pair<OdtRole, Place>> open_;
  Place place_;
  std::string collapsed_;
  std::string notes_;
  bool is_document_ = false;
};

// The manifest is never encrypted, and says how the other parts are.
absl::StatusOr<bool> IsEncryptedOdt(ZipReader& zip) {
  constexpr std::string_view kManifest = "META-INF/manifest.xml";
  constexpr std::string_view kElement = "encryption-data";
  if (!zip.Has(kManifest)) return false;
  bool found = false;
  std::string window;
  // Old manifests declare a document type, so this one is not parsed.
  RETURN_IF_ERROR(zip.Unpack(kManifest, [&](std::string_view piece) {
    window.erase(0, window.size() - std::min(window.size(), kElement.size()));
    found = found || window.append(piece).find(kElement) != std::string::npos;
    return absl::OkStatus();
  }));
  return found;
}

absl::StatusOr<bool> MayBeOdt(ZipReader& zip) {
  if (!zip.Has("mimetype")) return zip.Has("content.xml");
  std::string type;
  RETURN_IF_ERROR(zip.Unpack("mimetype", [&](std::string_view piece) {
    if (type.empty()) type = piece;
    return absl::OkStatus();
  }));
  return type.starts_with(kOdtMediaType);
}

}  // namespace

absl::StatusOr<std::optional<OfficeText>> ReadOdt(ZipReader& zip,
                                                  const OfficeLimits& limits) {
  ASSIGN_OR_RETURN(const bool possible, MayBeOdt(zip));
  if (!possible) return std::nullopt;
  OdtHandler handler(limits);
  const absl::Status parsed = ParseXmlPart(zip, "content.xml", limits, handler);
  if (!parsed.ok()) {
    ASSIGN_OR_RETURN(const bool encrypted, IsEncryptedOdt(zip));
    return encrypted ? kInvalid("it is encrypted") : parsed;
  }
  if (!handler.is_document()) return std::nullopt;
  return handler.Finish();
}

}  // namespace stemma
