#include "versioning/history/editor.h"

#include "core/base/status.h"
#include "core/base/utf8.h"
#include "core/grammar/build.h"
#include "versioning/history/expectation.h"
#include "versioning/text/input.h"

namespace stemma {

absl::Status Editor::Apply(const Operation& operation, const Text* source) {
  // Bounds the memory of a long script, at the price of storing a few rules
  // that no version will use.
  constexpr int64_t kMaxDrafts = 1 << 20;
  if (operation.kind == Operation::Kind::kExpect) {
    return CheckExpectedText(*grammar_, content_.root,
                             operation.in_bytes ? Unit::kByte : content_.unit(),
                             operation, Name());
  }
  if (operation.in_bytes) content_.binary = true;
  const Unit unit = content_.unit();
  switch (operation.kind) {
    case Operation::Kind::kCopy:
      RETURN_IF_ERROR(Copy(operation, unit, source));
      break;
    case Operation::Kind::kMove:
      RETURN_IF_ERROR(Move(operation, unit));
      break;
    default:
      RETURN_IF_ERROR(Replace(operation, unit));
  }
  edited_ = true;
  const bool copies = operation.kind == Operation::Kind::kCopy;
  added_ |= copies || operation.kind == Operation::Kind::kMove ||
            !operation.text.empty();
  removed_ |= !copies && operation.kind != Operation::Kind::kInsert &&
              operation.range.end != operation.range.begin;
  if (grammar_->drafts() > kMaxDrafts) {
    content_.root = grammar_->Persist(content_.root);
  }
  return absl::OkStatus();
}

absl::Status Editor::Replace(const Operation& operation, Unit unit) {
  const bool inserts = operation.kind == Operation::Kind::kInsert;
  ASSIGN_OR_RETURN(
      const ByteRange range,
      Find(inserts ? Range{operation.at, operation.at} : operation.range,
           unit));
  const Symbol text = grammar_->Spell(operation.text);
  if (!IsText(operation.text)) content_.binary = true;
  RETURN_IF_ERROR(CheckEncodable(text));
  ASSIGN_OR_RETURN(content_.root, Splice(*grammar_, content_.root,
                                         {{range.begin, range.end, text}}));
  return absl::OkStatus();
}

absl::Status Editor::Copy(const Operation& operation, Unit unit,
                          const Text* source) {
  ASSIGN_OR_RETURN(const ByteRange at,
                   Find({operation.at, operation.at}, unit));
  Symbol whole = content_.root;
  ByteRange range;
  if (source == nullptr) {
    ASSIGN_OR_RETURN(range, Find(operation.range, unit));
  } else {
    unit = operation.in_bytes ? Unit::kByte : source->content.unit();
    ASSIGN_OR_RETURN(whole, Select(*grammar_, *source, unit));
    ASSIGN_OR_RETURN(
        range, Locate(*grammar_, whole, operation.range, unit, source->name));
    if (source->content.binary) content_.binary = true;
  }
  ASSIGN_OR_RETURN(Symbol copy,
                   Substring(*grammar_, whole, range.begin, range.end));
  if (source != nullptr && source->content.encoding != content_.encoding) {
    RETURN_IF_ERROR(CheckEncodable(copy));
  }
  if (operation.length) {
    ASSIGN_OR_RETURN(copy, Power(*grammar_, copy, *operation.length, unit));
  }
  ASSIGN_OR_RETURN(content_.root, Splice(*grammar_, content_.root,
                                         {{at.begin, at.end, copy}}));
  return absl::OkStatus();
}

absl::Status Editor::Move(const Operation& operation, Unit unit) {
  ASSIGN_OR_RETURN(const ByteRange range, Find(operation.range, unit));
  ASSIGN_OR_RETURN(const ByteRange at,
                   Find({operation.at, operation.at}, unit));
  if (at.begin > range.begin && at.begin < range.end) {
    return kInvalid("position %d is inside the range that is being moved",
                    operation.at);
  }
  if (at.begin == range.begin || at.begin == range.end) return absl::OkStatus();
  ASSIGN_OR_RETURN(const Symbol moved,
                   Substring(*grammar_, content_.root, range.begin, range.end));
  // Two steps, so that the text is never longer on the way than at the end.
  ASSIGN_OR_RETURN(const Symbol rest, Splice(*grammar_, content_.root,
                                             {{range.begin, range.end, {}}}));
  const int64_t place =
      at.begin - (at.begin > range.end ? moved.size.bytes : 0);
  ASSIGN_OR_RETURN(content_.root,
                   Splice(*grammar_, rest, {{place, place, moved}}));
  return absl::OkStatus();
}

absl::StatusOr<ByteRange> Editor::Find(const Range& range, Unit unit) const {
  return Locate(*grammar_, content_.root, range, unit, Name());
}

std::string Editor::Name() const {
  return edited_ ? name_ + " as edited so far" : name_;
}

absl::Status Editor::CheckEncodable(const Symbol& text) const {
  if (content_.binary || IsUnicode(content_.encoding)) return absl::OkStatus();
  if (text.size.bytes > kMaxInputBytes) {
    return kTooLarge("at most %d bytes can be converted to %s at once",
                     kMaxInputBytes, content_.encoding.name);
  }
  return Encode(
      content_.encoding,
      [&](TextSink sink) {
        return Stream(*grammar_, text, 0, text.size.bytes, sink);
      },
      [](std::string_view) { return absl::OkStatus(); });
}

absl::StatusOr<Content> Editor::Finish() const {
  if (DependsOnNeighbours(content_.encoding)) {
    RETURN_IF_ERROR(CheckEncodable(content_.root));
  }
  if (!content_.binary) return content_;
  ASSIGN_OR_RETURN(const bool is_text, SpellsText(*grammar_, content_.root));
  Content result = content_;
  result.binary = !is_text;
  // Edits by bytes may give characters that the encoding lacks.
  if (!is_text || !IsUnicode(result.encoding)) result.encoding = {};
  return result;
}

}  // namespace stemma
