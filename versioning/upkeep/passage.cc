#include "versioning/upkeep/passage.h"

#include <unicode/normalizer2.h>

#include <algorithm>
#include <array>

#include "absl/strings/str_replace.h"
#include "core/base/status.h"
#include "core/base/utf8.h"
#include "versioning/text/input.h"

namespace stemma {
namespace {

// The widest come first, and all are tried in this order.
constexpr std::array kCommonEncodings = {
    "UTF-32LE",     "UTF-32BE",     "UTF-16LE",    "UTF-16BE", "windows-1252",
    "windows-1250", "windows-1251", "ISO-8859-15", "KOI8-R",   "macintosh",
    "Shift_JIS",    "EUC-JP",       "GB18030",     "Big5",     "EUC-KR"};

std::string InForm(const std::string& text,
                   const icu::Normalizer2* (*get_form)(UErrorCode&)) {
  UErrorCode error = U_ZERO_ERROR;
  const icu::Normalizer2* form = get_form(error);
  std::string result;
  icu::StringByteSink<std::string> sink(&result);
  if (form != nullptr) form->normalizeUTF8(0, text, sink, nullptr, error);
  return U_SUCCESS(error) != 0 ? result : text;
}

// The text itself is among them. One with CRLF comes before its twin with LF,
// which would otherwise match all of it but a leading CR.
std::vector<std::string> VariantsOf(const std::string& text) {
  std::vector<std::string> variants;
  for (const std::string& form :
       {text, InForm(text, icu::Normalizer2::getNFCInstance),
        InForm(text, icu::Normalizer2::getNFDInstance)}) {
    const std::string unix_lines = absl::StrReplaceAll(form, {{"\r\n", "\n"}});
    for (const std::string& variant :
         {absl::StrReplaceAll(unix_lines, {{"\n", "\r\n"}}), form,
          unix_lines}) {
      if (std::ranges::count(variants, variant) == 0) {
        variants.push_back(variant);
      }
    }
  }
  return variants;
}

}  // namespace

std::optional<std::string> Encoded(std::string_view text,
                                   const std::string& encoding) {
  std::string bytes;
  const absl::Status status = Encode(
      {encoding}, [&](TextSink sink) { return sink(text); },
      [&](std::string_view piece) {
        bytes += piece;
        return absl::OkStatus();
      });
  return status.ok() ? std::optional(std::move(bytes)) : std::nullopt;
}

absl::StatusOr<Passage> Passage::Make(const std::string& text,
                                      const std::string& replacement,
                                      const std::set<std::string>& encodings) {
  constexpr int64_t kMostBytes = int64_t{16} << 20;
  if (text.empty()) return kInvalid("the passage is empty");
  RETURN_IF_ERROR(CheckInputSize("the passage", std::ssize(text), kMostBytes));
  RETURN_IF_ERROR(
      CheckInputSize("the replacement", std::ssize(replacement), kMostBytes));
  Passage passage;
  if (IsText(text)) {
    if (!IsText(replacement)) return kInvalid("the replacement is not UTF-8");
    const std::vector<std::string> variants = VariantsOf(text);
    std::vector<std::string> names = {""};
    names.insert(names.end(), kCommonEncodings.begin(), kCommonEncodings.end());
    names.insert(names.end(), encodings.begin(), encodings.end());
    for (const std::string& name : names) {
      for (const std::string& variant : variants) {
        passage.Add(Encoded(variant, name).value_or(""),
                    Encoded(replacement, name), name);
      }
    }
  } else {
    passage.Add(text, replacement, "");
  }
  if (passage.IsIn(replacement) ||
      replacement.find(text) != std::string::npos) {
    return kInvalid("the replacement holds the passage itself");
  }
  return passage;
}

void Passage::Add(std::string bytes, std::optional<std::string> replacement,
                  const std::string& encoding) {
  const auto same = [&](const Spelling& known) {
    return known.needle.bytes() == bytes;
  };
  if (bytes.empty() || std::ranges::any_of(spellings_, same)) return;
  const bool is_text = encoding.empty() && IsText(bytes);
  spellings_.push_back(
      {Needle(std::move(bytes)), std::move(replacement), encoding, is_text});
}

size_t Passage::FindEnd(std::string_view bytes) const {
  size_t end = std::string_view::npos;
  for (const Spelling& spelling : spellings_) {
    int32_t matched = 0;
    end = std::min(end, spelling.needle.FindEnd(bytes.substr(0, end), matched));
  }
  return end;
}

absl::StatusOr<bool> Passage::IsIn(TextSource source) const {
  std::vector<int32_t> matched(spellings_.size());
  const absl::Status status = source([&](std::string_view piece) {
    for (size_t i = 0; i < spellings_.size(); ++i) {
      if (spellings_[i].needle.FindEnd(piece, matched[i]) !=
          std::string_view::npos) {
        return absl::CancelledError();
      }
    }
    return absl::OkStatus();
  });
  if (absl::IsCancelled(status)) return true;
  RETURN_IF_ERROR(status);
  return false;
}

bool Passage::IsIn(std::string_view text) const {
  const bool binary = !IsText(text);
  return std::ranges::any_of(spellings_, [&](const Spelling& spelling) {
    return (spelling.is_text || binary) &&
           text.find(spelling.needle.bytes()) != std::string_view::npos;
  });
}

absl::StatusOr<bool> Passage::RemoveFrom(std::string& text) const {
  if (!IsIn(text)) return false;
  RETURN_IF_ERROR(Repeat([&]() -> absl::StatusOr<bool> {
    int replaced = 0;
    for (const Spelling& spelling : spellings_) {
      if (!spelling.is_text && IsText(text)) continue;
      replaced += absl::StrReplaceAll(
          {{spelling.needle.bytes(), spelling.replacement.value_or("")}},
          &text);
      RETURN_IF_ERROR(CheckInputSize("a redacted message", std::ssize(text),
                                     kMaxScriptBytes));
    }
    return replaced > 0;
  }));
  return true;
}

absl::Status Passage::Repeat(
    absl::FunctionRef<absl::StatusOr<bool>()> replace) const {
  // A shorter replacement always comes to an end. Any other can grow for ever.
  const bool shrinks = std::ranges::all_of(spellings_, [](const Spelling& s) {
    return !s.encoding.empty() ||
           s.replacement.value_or("").size() < s.needle.bytes().size();
  });
  for (int round = shrinks ? 4096 : 16; round > 0; --round) {
    ASSIGN_OR_RETURN(const bool found, replace());
    if (!found) return absl::OkStatus();
  }
  return WithHint(
      kInvalid("the replacement keeps forming the passage anew"),
      "choose one that shares no character with it, as in --with '***'");
}

}  // namespace stemma
