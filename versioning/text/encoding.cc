#include "versioning/text/encoding.h"

#include <unicode/ucnv.h>

#include <algorithm>
#include <array>
#include <utility>
#include <vector>

#include "core/base/status.h"
#include "core/base/utf8.h"

namespace stemma {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view kRespell = ",respell";

struct Mark {
  std::string_view bytes;
  std::string_view encoding;
};

// UTF-32LE's mark begins with UTF-16LE's, so it must come first.
constexpr std::array<Mark, 5> kMarks = {{{kUtf8Mark, ""},
                                         {"\xFF\xFE\0\0"sv, "UTF-32LE"},
                                         {"\0\0\xFE\xFF"sv, "UTF-32BE"},
                                         {"\xFF\xFE"sv, "UTF-16LE"},
                                         {"\xFE\xFF"sv, "UTF-16BE"}}};

const Mark* MarkOf(const Encoding& encoding) {
  for (const Mark& mark : kMarks) {
    if (mark.encoding == encoding.name) return &mark;
  }
  return nullptr;
}

std::string WithoutRespell(const std::string& name) {
  return name.substr(0, name.size() - (Respells({name}) ? kRespell.size() : 0));
}

absl::StatusOr<icu::LocalUConverterPointer> OpenConverter(
    const std::string& name) {
  UErrorCode error = U_ZERO_ERROR;
  icu::LocalUConverterPointer converter(
      ucnv_open(name.empty() ? "UTF-8" : WithoutRespell(name).c_str(), &error));
  // ICU's default is to put a substitute in the place of what it cannot
  // convert.
  ucnv_setToUCallBack(converter.getAlias(), UCNV_TO_U_CALLBACK_STOP, nullptr,
                      nullptr, nullptr, &error);
  ucnv_setFromUCallBack(converter.getAlias(), UCNV_FROM_U_CALLBACK_STOP,
                        nullptr, nullptr, nullptr, &error);
  if (U_SUCCESS(error) != 0) return converter;
  return WithHint(
      kInvalid("there is no encoding \"%s\"", name),
      "names such as windows-1252, ISO-8859-2 and Shift_JIS are known");
}

absl::Status LacksCharacter(const std::string& encoding) {
  return kInvalid("the text has a character that %s lacks",
                  WithoutRespell(encoding));
}

// Even when told to stop at errors, ICU leaves out invisible characters that
// `to` lacks, and writes look-alikes for some others.
absl::Status Transcode(const std::string& from, const std::string& to,
                       TextSource source, TextSink sink) {
  if (from == to) return source(sink);
  ASSIGN_OR_RETURN(const auto reader, OpenConverter(from));
  ASSIGN_OR_RETURN(const auto writer, OpenConverter(to));
  std::array<UChar, 1024> pivot{};
  UChar* pivot_read = pivot.data();
  UChar* pivot_write = pivot.data();
  const auto convert = [&](std::string_view piece, bool last) -> absl::Status {
    const char* in = piece.data();
    UErrorCode error = U_BUFFER_OVERFLOW_ERROR;
    while (error == U_BUFFER_OVERFLOW_ERROR) {
      std::array<char, 4096> buffer;
      char* out = buffer.data();
      error = U_ZERO_ERROR;
      ucnv_convertEx(writer.getAlias(), reader.getAlias(), &out, buffer.end(),
                     &in, piece.end(), pivot.data(), &pivot_read, &pivot_write,
                     pivot.end(),
                     /*reset=*/0, static_cast<UBool>(last), &error);
      RETURN_IF_ERROR(sink({buffer.data(), out}));
    }
    return U_SUCCESS(error) != 0 ? absl::OkStatus()
                                 : LacksCharacter(to.empty() ? from : to);
  };
  RETURN_IF_ERROR(source([&](std::string_view piece) {
    return piece.empty() ? absl::OkStatus() : convert(piece, false);
  }));
  return convert("", true);
}

// The error for `text`, whose character at `at` does not come back.
absl::Status LosesCharacter(const std::string& encoding, std::string_view text,
                            int64_t at) {
  std::vector<uint32_t> characters;
  AppendCodePoints(text.substr(CharStartAtOrBefore(text, at), 4), characters);
  if (characters.empty()) return LacksCharacter(encoding);
  return WithHint(LacksCharacter(encoding),
                  absl::StrFormat("U+%04X would be lost", characters[0]));
}

// Transcodes UTF-8, and reads the result back as it goes.
absl::Status EncodeAndCheck(const std::string& encoding, TextSource source,
                            TextSink sink) {
  std::string sent;
  size_t back = 0;  // How much of it has come back.
  const auto keeping_text = [&](TextSink encode) {
    return source([&](std::string_view piece) {
      sent.erase(0, std::exchange(back, 0));
      sent += piece;
      return encode(piece);
    });
  };
  const auto passing_bytes_on = [&](TextSink decode) {
    return Transcode("", encoding, keeping_text,
                     [&](std::string_view bytes) -> absl::Status {
                       RETURN_IF_ERROR(decode(bytes));
                       return sink(bytes);
                     });
  };
  RETURN_IF_ERROR(
      Transcode(encoding, "", passing_bytes_on, [&](std::string_view piece) {
        const std::string_view due = std::string_view(sent).substr(back);
        back += piece.size();
        if (due.starts_with(piece)) return absl::OkStatus();
        return LosesCharacter(
            encoding, due,
            std::mismatch(due.begin(), due.end(), piece.begin(), piece.end())
                    .first -
                due.begin());
      }));
  return back == sent.size() ? absl::OkStatus()
                             : LosesCharacter(encoding, sent.substr(back), 0);
}

// The number of the line that `before` ends in.
int64_t LineAfter(std::string_view before) { return CountNewlines(before) + 1; }

absl::Status NotText(std::string_view encoding, std::string_view text) {
  const int64_t valid = TextPrefixLength(text);
  return kInvalid("the content is not %s text: line %d has %s", encoding,
                  LineAfter(text.substr(0, valid)),
                  text.substr(valid).starts_with('\0')
                      ? "a NUL"
                      : "bytes that are no character");
}

bool EncodesAs(std::string_view text, const std::string& encoding,
               std::string_view bytes) {
  const absl::Status status = Transcode(
      "", encoding, [&](TextSink sink) { return sink(text); },
      [&](std::string_view piece) {
        if (!bytes.starts_with(piece)) return absl::CancelledError();
        bytes.remove_prefix(piece.size());
        return absl::OkStatus();
      });
  return status.ok() && bytes.empty();
}

// The text of `bytes`, if they are text that converts back to them.
absl::StatusOr<std::string> ToUtf8(std::string_view bytes,
                                   const std::string& encoding) {
  std::string text;
  const absl::Status read = Transcode(
      encoding, "", [&](TextSink sink) { return sink(bytes); },
      [&](std::string_view piece) {
        text += piece;
        return absl::OkStatus();
      });
  const std::string name = WithoutRespell(encoding);
  if (!read.ok() || !IsText(text)) return NotText(name, text);
  if (EncodesAs(text, encoding, bytes)) return text;
  RETURN_IF_ERROR(EncodeAndCheck(
      encoding, [&](TextSink sink) { return sink(text); },
      [](std::string_view) { return absl::OkStatus(); }));
  if (Respells({encoding})) return text;
  return WithHint(
      kInvalid("%s has two spellings of some of this text, and the content's "
               "would not come back",
               name),
      absl::StrFormat("--encoding %s%s keeps every character, and gives it "
                      "back in its usual bytes",
                      name, kRespell));
}

absl::StatusOr<std::string> CanonicalName(const std::string& name) {
  ASSIGN_OR_RETURN(const auto converter, OpenConverter(name));
  UErrorCode error = U_ZERO_ERROR;
  return ucnv_getName(converter.getAlias(), &error);
}

// The name to store: one spelling for each of the Unicode encodings, and the
// user's own for the others, which ICU knows only by obscure names.
absl::StatusOr<std::string> StoredName(const std::string& name) {
  ASSIGN_OR_RETURN(const std::string canonical, CanonicalName(name));
  if (canonical == "UTF-8") return "";
  return IsUnicode({canonical}) ? canonical : name;
}

// Names such as "UTF-16" leave the order of bytes to a mark.
absl::Status CheckByteOrderIsKnown(const std::string& name,
                                   std::string_view unmarked) {
  ASSIGN_OR_RETURN(const std::string canonical, CanonicalName(name));
  const std::string family = canonical.substr(0, 6);
  if ((family != "UTF-16" && family != "UTF-32") || IsUnicode({canonical}) ||
      unmarked.empty()) {
    return absl::OkStatus();
  }
  const std::optional<std::string_view> guess = GuessWideEncoding(unmarked);
  return WithHint(
      kInvalid("the content has no byte-order mark, which %s needs", name),
      guess ? absl::StrFormat("it looks like %s: try --encoding %s", *guess,
                              *guess)
            : absl::StrFormat("try --encoding %sLE, or --encoding %sBE", family,
                              family));
}

// Reads all but the first `skipped` bytes. It takes `bytes` only on success.
absl::StatusOr<Decoded> DecodeAs(const Encoding& encoding, std::string& bytes,
                                 size_t skipped) {
  const std::string_view body = std::string_view(bytes).substr(skipped);
  if (!encoding.name.empty()) {
    ASSIGN_OR_RETURN(std::string text, ToUtf8(body, encoding.name));
    return Decoded{std::move(text), false, encoding};
  }
  if (!IsText(body)) return NotText("UTF-8", body);
  bytes.erase(0, skipped);
  return Decoded{std::move(bytes), false, encoding};
}

const Mark* MarkAtStart(std::string_view bytes) {
  for (const Mark& mark : kMarks) {
    if (bytes.starts_with(mark.bytes)) return &mark;
  }
  return nullptr;
}

}  // namespace

absl::StatusOr<Decoded> Decode(std::string bytes,
                               const std::optional<std::string>& encoding) {
  Encoding named;
  if (encoding) {
    ASSIGN_OR_RETURN(named.name, StoredName(*encoding));
  }
  const Mark* mark = MarkAtStart(bytes);
  if (encoding && mark == nullptr) {
    RETURN_IF_ERROR(CheckByteOrderIsKnown(named.name, bytes));
  }
  absl::StatusOr<Decoded> decoded =
      mark == nullptr ? DecodeAs(named, bytes, 0)
                      : DecodeAs({std::string(mark->encoding), true}, bytes,
                                 mark->bytes.size());
  if (decoded.ok()) return decoded;
  if (!encoding) return Decoded{std::move(bytes), true, {}};
  if (mark == nullptr) return decoded;
  // What looked like a mark may be letters of the encoding that was named.
  absl::StatusOr<Decoded> unmarked = DecodeAs(named, bytes, 0);
  return unmarked.ok() ? std::move(unmarked) : std::move(decoded);
}

bool Respells(const Encoding& encoding) {
  return encoding.name.ends_with(kRespell);
}

std::optional<std::string_view> GuessWideEncoding(std::string_view start) {
  constexpr size_t kMostBytes = 4096;
  start = start.substr(0, kMostBytes);
  std::array<int64_t, 4> zeros{};
  for (size_t at = 0; at < start.size(); ++at) {
    if (start[at] == '\0') ++zeros[at % 4];
  }
  const auto often = [&](size_t place) {
    return 16 * zeros[place] > std::ssize(start);
  };
  if (zeros[3] == 0 && often(0) && often(1)) return "UTF-32BE";
  if (zeros[0] == 0 && often(2) && often(3)) return "UTF-32LE";
  if (zeros[1] + zeros[3] == 0 && (often(0) || often(2))) return "UTF-16BE";
  if (zeros[0] + zeros[2] == 0 && (often(1) || often(3))) return "UTF-16LE";
  return std::nullopt;
}

bool StartsWithMark(std::string_view bytes) {
  return MarkAtStart(bytes) != nullptr;
}

absl::StatusOr<std::string> DecodeText(std::string bytes) {
  ASSIGN_OR_RETURN(Decoded decoded, Decode(std::move(bytes)));
  if (!decoded.binary) return std::move(decoded.text);
  const std::string_view all = decoded.text;
  return WithHint(kInvalid("line %d: this is not UTF-8 text",
                           LineAfter(all.substr(0, TextPrefixLength(all)))),
                  "save the file as UTF-8");
}

absl::Status Encode(const Encoding& encoding, TextSource source,
                    TextSink sink) {
  if (const Mark* mark = MarkOf(encoding);
      mark != nullptr && encoding.byte_order_mark) {
    RETURN_IF_ERROR(sink(mark->bytes));
  }
  return IsUnicode(encoding) ? Transcode("", encoding.name, source, sink)
                             : EncodeAndCheck(encoding.name, source, sink);
}

bool IsUnicode(const Encoding& encoding) { return MarkOf(encoding) != nullptr; }

bool DependsOnNeighbours(const Encoding& encoding) {
  if (IsUnicode(encoding)) return false;
  const auto converter = OpenConverter(encoding.name);
  if (!converter.ok()) return false;
  const UConverterType type = ucnv_getType(converter->getAlias());
  return type == UCNV_ISCII || type == UCNV_COMPOUND_TEXT;
}

std::string Describe(const Encoding& encoding) {
  return (encoding.name.empty() ? "UTF-8" : encoding.name) +
         (encoding.byte_order_mark ? " with a byte-order mark" : "");
}

}  // namespace stemma
