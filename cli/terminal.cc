#include "cli/terminal.h"

#include <unistd.h>

#include <algorithm>
#include <cstdio>

#include "absl/strings/ascii.h"
#include "cli/render/columns.h"
#include "core/base/status.h"
#include "core/base/utf8.h"

namespace stemma {
namespace {

std::string FitToStandardError(std::string text, int64_t indent) {
  if (isatty(STDERR_FILENO) == 0) return text;
  return Wrapped(text, TerminalColumns(STDERR_FILENO), indent);
}

void PrintMessage(const std::string& kind, std::string_view text) {
  absl::FPrintF(stderr, "%s\n",
                FitToStandardError(kind + Printable(text), std::ssize(kind)));
}

}  // namespace

std::string Printable(std::string_view text) {
  if (std::ranges::all_of(text, [](char c) { return c >= ' ' && c <= '~'; })) {
    return std::string(text);
  }
  std::string result;
  const auto escape = [&](uint8_t byte) {
    absl::StrAppendFormat(&result, "\\x%02x", byte);
  };
  while (!text.empty()) {
    const size_t valid = TextPrefixLength(text);
    for (size_t i = 0; i < valid; ++i) {
      const auto byte = static_cast<uint8_t>(text[i]);
      // U+0080 to U+009F are controls too.
      if (byte == 0xC2 && static_cast<uint8_t>(text[i + 1]) < 0xA0) {
        escape(byte);
        escape(text[++i]);
      } else if ((byte < 0x20 && byte != '\t' && byte != '\n') ||
                 byte == 0x7F) {
        escape(byte);
      } else {
        result += text[i];
      }
    }
    if (valid < text.size()) escape(text[valid]);
    text.remove_prefix(std::min(valid + 1, text.size()));
  }
  return result;
}

void PrintNote(std::string_view text) { PrintMessage("note: ", text); }

void PrintError(const absl::Status& status) {
  PrintMessage("error: ", std::string(status.message()));
  if (const std::string hint = HintOf(status); !hint.empty()) {
    PrintMessage("hint: ", hint);
  }
}

bool CanAsk() {
  return isatty(STDIN_FILENO) != 0 && isatty(STDOUT_FILENO) != 0 &&
         isatty(STDERR_FILENO) != 0;
}

bool Confirm(std::string_view question) {
  absl::FPrintF(stderr, "%s ",
                FitToStandardError(Printable(question) + " [y/N]", 0));
  std::string answer;
  for (char byte = 0; read(STDIN_FILENO, &byte, 1) == 1 && byte != '\n';) {
    if (!absl::ascii_isspace(byte)) answer += absl::ascii_tolower(byte);
  }
  return answer == "y" || answer == "yes";
}

ProgressBar::ProgressBar(std::string label)
    : label_(std::move(label)),
      enabled_(isatty(STDERR_FILENO) != 0),
      next_draw_(std::chrono::steady_clock::now() + std::chrono::seconds(1)) {}

void ProgressBar::Update(double share) {
  if (share > share_) step_ = share - share_;
  share_ = share;
  Draw(share);
}

void ProgressBar::Draw(double share) {
  constexpr int kWidth = 30;
  if (!enabled_) return;
  const auto now = std::chrono::steady_clock::now();
  if (now < next_draw_) return;
  next_draw_ = now + std::chrono::milliseconds(100);
  drawn_ = true;
  share = std::clamp(share, 0.0, 1.0);
  absl::FPrintF(stderr, "\r%s [%-*s] %3d%%", label_, kWidth,
                std::string(static_cast<size_t>(share * kWidth), '#'),
                static_cast<int>(share * 100));
}

void ProgressBar::Clear() {
  if (drawn_) absl::FPrintF(stderr, "\r\x1b[K");
  drawn_ = false;
}

}  // namespace stemma
