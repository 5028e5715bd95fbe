#include "versioning/history/text_reader.h"

#include <future>

#include "core/base/guard.h"
#include "core/grammar/revise.h"
#include "versioning/office/office_text.h"

namespace stemma {
namespace {

// In a history, plain text under such a name is from before a conversion.
bool MayBeDocument(const Text& text, IfUnreadable if_unreadable) {
  if (text.fragment || text.extracted) return false;
  const bool strict =
      if_unreadable == IfUnreadable::kFail || text.content.root.empty();
  return text.content.binary || (strict && FormatOfName(text.path));
}

std::tuple<std::string, uint64_t, int64_t> KeyOfBytes(const Text& text) {
  return {text.path, text.content.root.id, text.content.root.size.bytes};
}

}  // namespace

void TextReader::NoteOnce(const std::string& subject, const std::string& note) {
  if (note_ && noted_.insert(subject).second) note_(note);
}

absl::Status TextReader::NoteConverter(const Text& text) {
  constexpr int64_t kStartBytes = 8;
  constexpr int64_t kMostNotes = 5;  // A folder may hold thousands.
  const Symbol& root = text.content.root;
  ASSIGN_OR_RETURN(
      const std::string start,
      Extract(grammar_, root, 0, std::min(root.size.bytes, kStartBytes)));
  const auto note = SuggestConverter(text.name, text.path, start);
  if (!note || noted_.contains(text.path)) return absl::OkStatus();
  if (++unconverted_ <= kMostNotes) {
    NoteOnce(text.path, *note);
  } else {
    NoteOnce("", "the text of other PDF or .doc files is not read either");
  }
  return absl::OkStatus();
}

absl::StatusOr<std::optional<std::string>> TextReader::Accept(
    const Text& text, Unpacked unpacked, IfUnreadable if_unreadable) {
  if (!unpacked.ok()) {
    if (!IsUnreadable(unpacked.status())) return unpacked.status();
    absl::Status error =
        WithContext(unpacked.status(), "cannot read the text of " + text.name);
    if (if_unreadable == IfUnreadable::kFail) return error;
    NoteOnce(text.name, std::string(error.message()));
    return std::nullopt;
  }
  std::optional<OfficeText>& document = *unpacked;
  if (!document) {
    RETURN_IF_ERROR(NoteConverter(text));
    return std::nullopt;
  }
  const OfficeFormat named = FormatOfName(text.path).value_or(document->format);
  if (named != document->format) {
    NoteOnce(text.path,
             absl::StrFormat("%s is named as %s, but it is %s, and is read so",
                             text.name, Describe(named),
                             Describe(document->format)));
  }
  if (document->includes_file) {
    NoteOnce(text.path,
             text.name +
                 " includes another file, whose text is not read; saving it "
                 "in Word takes that text in");
  }
  return std::move(document->text);
}

absl::StatusOr<std::optional<std::string>> TextReader::Unpack(
    const Text& text, IfUnreadable if_unreadable) {
  if (!MayBeDocument(text, if_unreadable)) return std::nullopt;
  SymbolSource bytes(&grammar_, text.content.root);
  return Accept(text, ReadOfficeText(bytes, text.path), if_unreadable);
}

absl::Status TextReader::Spell(const Text& text,
                               std::optional<std::string> plain) {
  if (!plain) {
    known_[KeyOfBytes(text)] = std::nullopt;
    return absl::OkStatus();
  }
  ASSIGN_OR_RETURN(last_root_,
                   text.path == last_path_
                       ? Revise(grammar_, last_root_, last_text_, *plain)
                       : grammar_.Spell(*plain));
  last_path_ = text.path;
  last_text_ = *std::move(plain);
  known_[KeyOfBytes(text)] = last_root_;
  return absl::OkStatus();
}

absl::Status TextReader::Read(Text& text, IfUnreadable if_unreadable) {
  if (!MayBeDocument(text, if_unreadable)) return absl::OkStatus();
  const Key key = KeyOfBytes(text);
  if (!known_.contains(key)) {
    ASSIGN_OR_RETURN(auto plain, Unpack(text, if_unreadable));
    RETURN_IF_ERROR(Spell(text, std::move(plain)));
  }
  if (const std::optional<Symbol>& root = known_[key]) {
    text.content = {*root};
    text.extracted = true;
  }
  return absl::OkStatus();
}

absl::Status TextReader::UnpackAtOnce(const Text& from, const Text& to,
                                      IfUnreadable if_unreadable) {
  // The grammar serves one thread, so the other gets a copy.
  ASSIGN_OR_RETURN(const std::string copy, Extract(grammar_, to.content.root));
  auto second = std::async([&] {
    StringSource bytes(copy);
    return Guarded([&] { return ReadOfficeText(bytes, to.path); });
  });
  ASSIGN_OR_RETURN(auto plain, Unpack(from, if_unreadable));
  RETURN_IF_ERROR(Spell(from, std::move(plain)));
  ASSIGN_OR_RETURN(plain, Accept(to, second.get(), if_unreadable));
  return Spell(to, std::move(plain));
}

absl::Status TextReader::ReadBoth(Text& from, Text& to,
                                  IfUnreadable if_unreadable, int threads) {
  constexpr int64_t kMostCopiedBytes = int64_t{16} << 20;
  const auto waits = [&](const Text& text) {
    return MayBeDocument(text, if_unreadable) && FormatOfName(text.path) &&
           !known_.contains(KeyOfBytes(text));
  };
  // A fragment of bytes is compared with bytes.
  if ((from.fragment && from.content.binary) ||
      (to.fragment && to.content.binary)) {
    return absl::OkStatus();
  }
  if (threads > 1 && waits(from) && waits(to) &&
      to.content.root.size.bytes <= kMostCopiedBytes) {
    RETURN_IF_ERROR(UnpackAtOnce(from, to, if_unreadable));
  }
  std::pair texts(from, to);
  RETURN_IF_ERROR(Read(texts.first, if_unreadable));
  RETURN_IF_ERROR(Read(texts.second, if_unreadable));
  if (!texts.first.content.binary && !texts.second.content.binary) {
    std::tie(from, to) = std::move(texts);
  }
  return absl::OkStatus();
}

absl::Status TextReader::NoteBytes(const Text& text, std::string_view advice) {
  if (!text.content.binary) return absl::OkStatus();
  const std::optional<OfficeFormat> format = FormatOfName(text.path);
  if (!format) return NoteConverter(text);
  NoteOnce(std::string(advice), absl::StrFormat("%s is %s, but %s", text.name,
                                                Describe(*format), advice));
  return absl::OkStatus();
}

}  // namespace stemma
