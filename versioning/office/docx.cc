// WordprocessingML, as in ECMA-376 part 1, chapter 17.
#include <charconv>
#include <filesystem>
#include <map>

#include "absl/container/flat_hash_map.h"
#include "core/base/utf8.h"
#include "versioning/office/formats.h"
#include "versioning/office/prose.h"
#include "versioning/office/xml.h"

namespace stemma {
namespace {

// The parts that one part refers to, by the last word of the relationship's
// type. A target outside the archive is passed over.
class DocxRelations : public XmlHandler {
 public:
  absl::Status Read(ZipReader& zip, const std::filesystem::path& part,
                    const OfficeLimits& limits) {
    folder_ = "/" / part.parent_path();
    const std::string name =
        folder_ / "_rels" / (part.filename().string() + ".rels");
    return zip.Has(name) ? ParseXmlPart(zip, name.substr(1), limits, *this)
                         : absl::OkStatus();
  }

  // Empty if there is none.
  std::string Find(const std::string& kind) { return targets_[kind]; }

  bool Start(const XmlElement& element) override {
    constexpr size_t kLongestName = 1024;
    const std::string_view type = element.Attribute("Type").value_or("");
    const std::string_view target = element.Attribute("Target").value_or("");
    const auto entry = targets_.find(type.substr(type.rfind('/') + 1));
    if (entry != targets_.end() && entry->second.empty() &&
        element.Attribute("TargetMode") != "External" &&
        target.size() <= kLongestName) {
      entry->second = (folder_ / target).lexically_normal().relative_path();
    }
    return true;
  }

 private:
  std::filesystem::path folder_;
  std::map<std::string, std::string, std::less<>> targets_ = {
      {"officeDocument", ""}, {"footnotes", ""}, {"endnotes", ""}};
};

enum class DocxRole : uint8_t {
  kOther,  // Only what it holds counts.
  kSkipped,
  kDocument,
  kParagraph,
  kParagraphProperties,
  kRunProperties,
  kRowProperties,
  kRemoval,
  kCellRemoval,
  kText,
  kTab,
  kBreak,
  kFixedHyphen,
  kSoftHyphen,
  kSymbol,
  kRow,
  kCell,
  kBox,
  kNoteReference,
  kNote,
  kIncludedFile,
  kAlternatives,
  kAlternative,
};

DocxRole RoleInDocx(const XmlElement& element) {
  using enum DocxRole;
  static const absl::flat_hash_map<std::string_view, DocxRole> kRoles = {
      {"document", kDocument},
      {"p", kParagraph},
      {"pPr", kParagraphProperties},
      {"rPr", kRunProperties},
      {"trPr", kRowProperties},
      {"del", kRemoval},
      {"moveFrom", kRemoval},
      {"cellDel", kCellRemoval},
      {"t", kText},
      {"tab", kTab},
      {"ptab", kTab},
      {"br", kBreak},
      {"cr", kBreak},
      {"noBreakHyphen", kFixedHyphen},
      {"softHyphen", kSoftHyphen},
      {"sym", kSymbol},
      {"tr", kRow},
      {"tc", kCell},
      {"txbxContent", kBox},
      {"footnoteReference", kNoteReference},
      {"endnoteReference", kNoteReference},
      {"footnote", kNote},
      {"endnote", kNote},
      {"altChunk", kIncludedFile},
      {"subDoc", kIncludedFile},
      {"rt", kSkipped},  // How a word is pronounced.
      {"sdtPr", kSkipped},
      {"tcPrChange", kSkipped}};
  if (element.space == XmlSpace::kMath && element.name == "t") return kText;
  if (element.space == XmlSpace::kCompatibility) {
    return element.name == "AlternateContent" ? kAlternatives : kAlternative;
  }
  if (element.space != XmlSpace::kWord) return kOther;
  const auto found = kRoles.find(element.name);
  return found == kRoles.end() ? kOther : found->second;
}

// Reads the main part, and then those of the notes.
class DocxHandler : public XmlHandler {
 public:
  explicit DocxHandler(const OfficeLimits& limits)
      : prose_(limits.text_bytes) {}

  bool is_document() const { return is_document_; }
  bool has_notes() const { return !notes_.empty(); }

  absl::StatusOr<OfficeText> Finish() {
    for (const std::string& note : notes_) prose_.AddParagraphs(note);
    OfficeText result{OfficeFormat::kWord, "", includes_file_};
    RETURN_IF_ERROR(prose_.Finish(result.text));
    return result;
  }

  bool Start(const XmlElement& element) override {
    Open open{RoleInDocx(element), prose_.charged()};
    if (open_.empty() && open.role == DocxRole::kDocument) is_document_ = true;
    if (!is_document_ || !Enters(element, open)) return false;
    open_.push_back(open);
    return true;
  }

  void End() override {
    const Open open = open_.back();
    open_.pop_back();
    switch (open.role) {
      case DocxRole::kParagraph:
        // Without its mark, a paragraph runs on into the next.
        if (!open.removed) prose_.EndParagraph();
        break;
      case DocxRole::kRow:
        prose_.EndRow();
        break;
      case DocxRole::kCell:
        if (!open.removed) prose_.EndCell();
        break;
      case DocxRole::kBox:
        prose_.EndBox();
        break;
      case DocxRole::kNote:
        notes_[open.note] = prose_.EndAside();
        break;
      default:
        break;
    }
  }

  void Characters(std::string_view text) override {
    if (open_.empty() || open_.back().role != DocxRole::kText) return;
    // Only an element breaks a line.
    const bool line_end = text == "\n" || text == "\r";
    prose_.Add(line_end ? " " : text);
  }

 private:
  struct Open {
    DocxRole role = DocxRole::kOther;
    int64_t charged = 0;   // When it started.
    bool removed = false;  // By a tracked change; for a paragraph, its mark.
    size_t note = 0;
  };

  // The element that many levels up, where the parent is 1.
  Open& Above(size_t levels) {
    return levels <= open_.size() ? open_[open_.size() - levels] : nothing_;
  }

  // Properties hold no text, but may say that their owner was removed.
  bool EntersProperty(DocxRole role) {
    const DocxRole parent = Above(1).role;
    if (role == DocxRole::kRemoval &&
        parent != DocxRole::kParagraphProperties) {
      Above(parent == DocxRole::kRowProperties ? 2 : 3).removed = true;
    }
    return role == DocxRole::kRunProperties &&
           parent == DocxRole::kParagraphProperties;
  }

  bool Enters(const XmlElement& element, Open& open) {
    using enum DocxRole;
    const Open& parent = Above(1);
    if (parent.role == kParagraphProperties || parent.role == kRunProperties ||
        parent.role == kRowProperties) {
      return EntersProperty(open.role);
    }
    if (parent.removed && (parent.role == kRow || parent.role == kCell)) {
      return false;
    }
    switch (open.role) {
      case kSkipped:
      case kRunProperties:
      case kRemoval:
        return false;
      case kCellRemoval:
        Above(2).removed = true;
        return false;
      case kRow:
        prose_.StartRow();
        return true;
      case kBox:
        prose_.StartAside();
        return true;
      case kNote:
        return EntersNote(element, open);
      case kAlternative:
        // Word writes a text box twice, for new and for old programs. The first
        // form that has text is taken.
        return parent.role != kAlternatives || parent.charged == open.charged;
      default:
        AddEmptyElement(element, open.role);
        return true;
    }
  }

  static std::string NoteKey(const XmlElement& element) {
    return element.name.front() +
           std::string(element.Attribute("id").value_or(""));
  }

  bool EntersNote(const XmlElement& element, Open& open) {
    const auto found = note_places_.find(NoteKey(element));
    if (found == note_places_.end()) return false;
    open.note = found->second;
    prose_.StartAside();
    return true;
  }

  void AddNoteReference(const std::string& key) {
    constexpr int64_t kBytesOfEntry = 128;
    if (prose_.Charge(kBytesOfEntry + std::ssize(key)) &&
        note_places_.try_emplace(key, notes_.size()).second) {
      notes_.emplace_back();
    }
  }

  // Its look depends on a font. Its code at least shows when it changes.
  void AddSymbol(std::string_view hex) {
    uint16_t code = 0;
    std::from_chars(hex.begin(), hex.end(), code, 16);
    const bool valid = code >= ' ' && (code < 0xD800 || code > 0xDFFF);
    std::string symbol;
    AppendUtf8(valid ? code : 0xFFFD, symbol);
    prose_.Add(symbol);
  }

  void AddEmptyElement(const XmlElement& element, DocxRole role) {
    using enum DocxRole;
    if (role == kTab) prose_.Add("\t");
    if (role == kBreak) prose_.Add("\n");
    if (role == kFixedHyphen) prose_.Add("\u2011");
    if (role == kSoftHyphen) prose_.Add("\u00AD");
    if (role == kSymbol) AddSymbol(element.Attribute("char").value_or(""));
    if (role == kNoteReference) AddNoteReference(NoteKey(element));
    if (role == kIncludedFile) includes_file_ = true;
  }

  ProseBuilder prose_;
  std::vector<Open> open_;
  Open nothing_;
  absl::flat_hash_map<std::string, size_t> note_places_;
  std::vector<std::string> notes_;  // In the order of their references.
  bool is_document_ = false;
  bool includes_file_ = false;
};

}  // namespace

absl::StatusOr<std::optional<OfficeText>> ReadDocx(ZipReader& zip,
                                                   const OfficeLimits& limits) {
  DocxRelations of_package;
  RETURN_IF_ERROR(of_package.Read(zip, "", limits));
  std::string main = of_package.Find("officeDocument");
  if (main.empty()) {
    main = "word/document.xml";
    if (!zip.Has(main)) return std::nullopt;
  }
  DocxHandler handler(limits);
  RETURN_IF_ERROR(ParseXmlPart(zip, main, limits, handler));
  if (!handler.is_document()) return std::nullopt;
  if (handler.has_notes()) {
    DocxRelations of_main;
    RETURN_IF_ERROR(of_main.Read(zip, main, limits));
    for (const std::string kind : {"footnotes", "endnotes"}) {
      std::string part = of_main.Find(kind);
      if (part.empty()) {
        part = "word/" + kind + ".xml";
        if (!zip.Has(part)) continue;
      }
      RETURN_IF_ERROR(ParseXmlPart(zip, part, limits, handler));
    }
  }
  return handler.Finish();
}

}  // namespace stemma
