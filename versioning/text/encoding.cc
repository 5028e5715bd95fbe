#include "versioning/text/encoding.h"

#include <unicode/ucnv.h>

#include <algorithm>
#include <array>

#include "core/base/status.h"
#include "core/base/utf8.h"

namespace stemma {
namespace {

using namespace std::string_view_literals;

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

absl::StatusOr<icu::LocalUConverterPointer> OpenConverter(
    const std::string& name) {
  UErrorCode error = U_ZERO_ERROR;
  icu::LocalUConverterPointer converter(
      ucnv_open(name.empty() ? "UTF-8" : name.c_str(), &error));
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
    if (U_SUCCESS(error) != 0) return absl::OkStatus();
    return kInvalid("the text has a character that %s lacks",
                    to.empty() ? from : to);
  };
  RETURN_IF_ERROR(
      source([&](std::string_view piece) { return convert(piece, false); }));
  return convert("", true);
}

// The text of `bytes`, if they are text that converts back to them.
std::optional<std::string> ToUtf8(std::string_view bytes,
                                  const std::string& encoding) {
  std::string text;
  absl::Status status = Transcode(
      encoding, "", [&](TextSink sink) { return sink(bytes); },
      [&](std::string_view piece) {
        text += piece;
        return absl::OkStatus();
      });
  if (!status.ok() || !IsText(text)) return std::nullopt;
  status = Transcode(
      "", encoding, [&](TextSink sink) { return sink(text); },
      [&](std::string_view piece) {
        if (!bytes.starts_with(piece)) return kInvalid("the bytes differ");
        bytes.remove_prefix(piece.size());
        return absl::OkStatus();
      });
  if (!status.ok() || !bytes.empty()) return std::nullopt;
  return text;
}

// The name to store: one spelling for each of the Unicode encodings, and the
// user's own for the others, which ICU knows only by obscure names.
absl::StatusOr<std::string> StoredName(const std::string& name) {
  ASSIGN_OR_RETURN(const auto converter, OpenConverter(name));
  UErrorCode error = U_ZERO_ERROR;
  const std::string canonical = ucnv_getName(converter.getAlias(), &error);
  if (canonical == "UTF-8") return "";
  return IsUnicode({canonical}) ? canonical : name;
}

}  // namespace

absl::StatusOr<Decoded> Decode(std::string bytes,
                               const std::optional<std::string>& encoding) {
  Encoding found;
  if (encoding) {
    ASSIGN_OR_RETURN(found.name, StoredName(*encoding));
  }
  std::string_view body = bytes;
  for (const Mark& mark : kMarks) {
    if (!body.starts_with(mark.bytes)) continue;
    found = {std::string(mark.encoding), true};
    body.remove_prefix(mark.bytes.size());
    break;
  }
  if (!found.name.empty()) {
    if (std::optional<std::string> text = ToUtf8(body, found.name)) {
      return Decoded{*std::move(text), false, found};
    }
  } else if (IsText(body)) {
    bytes.erase(0, bytes.size() - body.size());
    return Decoded{std::move(bytes), false, found};
  }
  if (encoding) return kInvalid("the content is not %s text", *encoding);
  return Decoded{std::move(bytes), true, {}};
}

bool StartsWithMark(std::string_view bytes) {
  return std::any_of(kMarks.begin(), kMarks.end(), [&](const Mark& mark) {
    return bytes.starts_with(mark.bytes);
  });
}

absl::StatusOr<std::string> DecodeText(std::string bytes) {
  ASSIGN_OR_RETURN(Decoded decoded, Decode(std::move(bytes)));
  if (!decoded.binary) return std::move(decoded.text);
  const std::string_view all = decoded.text;
  return WithHint(
      kInvalid("line %d: this is not UTF-8 text",
               CountNewlines(all.substr(0, TextPrefixLength(all))) + 1),
      "save the file as UTF-8");
}

absl::Status Encode(const Encoding& encoding, TextSource source,
                    TextSink sink) {
  if (const Mark* mark = MarkOf(encoding);
      mark != nullptr && encoding.byte_order_mark) {
    RETURN_IF_ERROR(sink(mark->bytes));
  }
  return Transcode("", encoding.name, source, sink);
}

bool IsUnicode(const Encoding& encoding) { return MarkOf(encoding) != nullptr; }

std::string Describe(const Encoding& encoding) {
  return (encoding.name.empty() ? "UTF-8" : encoding.name) +
         (encoding.byte_order_mark ? " with a byte-order mark" : "");
}

}  // namespace stemma
