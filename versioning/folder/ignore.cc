#include "versioning/folder/ignore.h"

#include <algorithm>
#include <array>
#include <span>
#include <utility>

#include "absl/strings/ascii.h"

namespace stemma {
namespace {

using ByteSet = std::bitset<256>;

bool TakeFirst(std::string_view& text, char byte) {
  if (!text.starts_with(byte)) return false;
  text.remove_prefix(1);
  return true;
}

bool TakeLast(std::string_view& text, char byte) {
  if (!text.ends_with(byte)) return false;
  text.remove_suffix(1);
  return true;
}

// One byte, which a backslash may come before.
std::optional<uint8_t> TakeEscaped(std::string_view& text) {
  TakeFirst(text, '\\');
  if (text.empty()) return std::nullopt;
  const uint8_t byte = text.front();
  text.remove_prefix(1);
  return byte;
}

std::string_view WithoutBareSpacesAtEnd(std::string_view line) {
  size_t end = 0;
  for (size_t i = 0; i < line.size(); ++i) {
    if (line[i] == ' ') continue;
    if (line[i] == '\\') ++i;
    end = i + 1;
  }
  return line.substr(0, end);
}

bool AddNamedClass(std::string_view name, ByteSet& bytes) {
  using Test = bool (*)(unsigned char);
  constexpr std::array<std::pair<std::string_view, Test>, 12> kClasses = {
      {{"alnum", absl::ascii_isalnum},
       {"alpha", absl::ascii_isalpha},
       {"blank", absl::ascii_isblank},
       {"cntrl", absl::ascii_iscntrl},
       {"digit", absl::ascii_isdigit},
       {"graph", absl::ascii_isgraph},
       {"lower", absl::ascii_islower},
       {"print", absl::ascii_isprint},
       {"punct", absl::ascii_ispunct},
       {"space", absl::ascii_isspace},
       {"upper", absl::ascii_isupper},
       {"xdigit", absl::ascii_isxdigit}}};
  for (const auto& [known, test] : kClasses) {
    if (known != name) continue;
    for (uint8_t byte = 0; byte < 0x80; ++byte) {
      if (test(byte)) bytes.set(byte);
    }
    return true;
  }
  return false;
}

// Adds a byte, a range such as a-z, or a class such as [:digit:].
bool TakeSetMember(std::string_view& glob, ByteSet& bytes) {
  if (const size_t close = glob.find(']');
      glob.starts_with("[:") && close != std::string_view::npos && close > 2 &&
      glob[close - 1] == ':') {
    const std::string_view name = glob.substr(2, close - 3);
    glob.remove_prefix(close + 1);
    return AddNamedClass(name, bytes);
  }
  const std::optional<uint8_t> first = TakeEscaped(glob);
  if (!first) return false;
  bytes.set(*first);
  if (glob.starts_with("-]") || !TakeFirst(glob, '-')) return true;
  const std::optional<uint8_t> last = TakeEscaped(glob);
  if (!last) return false;
  for (size_t byte = *first; byte <= *last; ++byte) bytes.set(byte);
  return true;
}

// The bytes that the start of `glob` allows. Nothing if it is malformed.
std::optional<ByteSet> TakeByteSet(std::string_view& glob) {
  ByteSet bytes;
  if (TakeFirst(glob, '?')) return bytes.set().reset('/');
  if (!TakeFirst(glob, '[')) {
    const std::optional<uint8_t> byte = TakeEscaped(glob);
    if (!byte) return std::nullopt;
    return bytes.set(*byte);
  }
  const bool negated = TakeFirst(glob, '!') || TakeFirst(glob, '^');
  do {
    if (!TakeSetMember(glob, bytes)) return std::nullopt;
  } while (!TakeFirst(glob, ']'));
  return (negated ? ~bytes : bytes).reset('/');
}

}  // namespace

IgnoreRules::IgnoreRules(std::string_view text) {
  // Some editors end lines with CR alone. Beside LF, it is part of a pattern.
  const char line_end = text.find('\n') == std::string_view::npos ? '\r' : '\n';
  while (!text.empty()) {
    std::string_view line = text.substr(0, text.find(line_end));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    TakeLast(line, '\r');
    if (line.starts_with('#')) continue;
    line = WithoutBareSpacesAtEnd(line);
    Pattern pattern;
    pattern.keeps = TakeFirst(line, '!');
    pattern.only_folders = TakeLast(line, '/');
    pattern.anchored = line.find('/') != std::string_view::npos;
    TakeFirst(line, '/');
    if (auto tokens = Compile(line); tokens && !tokens->empty()) {
      pattern.tokens = *std::move(tokens);
      patterns_.push_back(std::move(pattern));
    }
  }
  std::ranges::reverse(patterns_);
  for (uint32_t i = 0; i < patterns_.size(); ++i) {
    const Token& last = patterns_[i].tokens.back();
    for (size_t byte = 0; byte < by_last_byte_.size(); ++byte) {
      if (last.kind != Token::Kind::kByte || last.bytes[byte]) {
        by_last_byte_[byte].push_back(i);
      }
    }
  }
}

std::optional<std::vector<IgnoreRules::Token>> IgnoreRules::Compile(
    std::string_view glob) {
  std::vector<Token> tokens;
  for (bool starts_part = true; !glob.empty();) {
    int stars = 0;
    while (TakeFirst(glob, '*')) ++stars;
    const bool deep = stars > 1 && starts_part;
    if (deep && TakeFirst(glob, '/')) {
      tokens.push_back({Token::Kind::kFolders});
    } else if (deep && (glob.empty() || glob.starts_with("\\/"))) {
      tokens.push_back({Token::Kind::kAnything});
    } else if (stars > 0) {
      tokens.push_back({Token::Kind::kStar});
    } else {
      const std::optional<ByteSet> bytes = TakeByteSet(glob);
      if (!bytes) return std::nullopt;
      tokens.push_back({Token::Kind::kByte, *bytes});
      starts_part = bytes->test('/');
    }
  }
  return tokens;
}

void IgnoreRules::Advance(const Token& token, std::string_view text,
                          std::vector<bool>& ends) {
  bool before = ends[0];  // Whether the end before this one was marked.
  bool any = before;      // Whether any earlier one was.
  if (token.kind == Token::Kind::kByte) ends[0] = false;
  for (size_t end = 1; end <= text.size(); ++end) {
    const uint8_t byte = text[end - 1];
    const bool marked = ends[end];
    switch (token.kind) {
      case Token::Kind::kByte:
        ends[end] = before && token.bytes[byte];
        break;
      case Token::Kind::kStar:
        ends[end] = marked || (ends[end - 1] && byte != '/');
        break;
      case Token::Kind::kFolders:
        ends[end] = marked || (any && byte == '/');
        break;
      case Token::Kind::kAnything:
        ends[end] = marked || any;
        break;
    }
    before = marked;
    any = any || marked;
  }
}

bool IgnoreRules::Matches(const std::vector<Token>& tokens,
                          std::string_view text) {
  // Most paths fail at one end of the pattern or the other.
  std::span<const Token> rest = tokens;
  for (; !rest.empty() && rest.back().kind == Token::Kind::kByte;
       rest = rest.first(rest.size() - 1), text.remove_suffix(1)) {
    if (text.empty() || !rest.back().bytes[uint8_t(text.back())]) return false;
  }
  for (; !rest.empty() && rest.front().kind == Token::Kind::kByte;
       rest = rest.subspan(1), text.remove_prefix(1)) {
    if (text.empty() || !rest.front().bytes[uint8_t(text[0])]) return false;
  }
  // Most others lack the first bytes that follow a star.
  const auto is_byte = [](const Token& token) {
    return token.kind == Token::Kind::kByte;
  };
  const auto first = std::ranges::find_if(rest, is_byte);
  const auto last = std::find_if_not(first, rest.end(), is_byte);
  if (first != last && std::search(text.begin(), text.end(), first, last,
                                   [](uint8_t byte, const Token& token) {
                                     return token.bytes[byte];
                                   }) == text.end()) {
    return false;
  }
  std::vector<bool> ends(text.size() + 1);
  ends[0] = true;
  for (const Token& token : rest) Advance(token, text, ends);
  return ends.back();
}

std::optional<bool> IgnoreRules::Ignores(std::string_view path,
                                         bool is_folder) const {
  const std::string_view name = path.substr(path.rfind('/') + 1);
  if (path.empty()) return std::nullopt;
  for (const uint32_t index : by_last_byte_[uint8_t(path.back())]) {
    const Pattern& pattern = patterns_[index];
    if ((is_folder || !pattern.only_folders) &&
        Matches(pattern.tokens, pattern.anchored ? path : name)) {
      return !pattern.keeps;
    }
  }
  return std::nullopt;
}

}  // namespace stemma
