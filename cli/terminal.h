// Messages on standard error, and users' text made safe to show.
#pragma once

#include <chrono>
#include <string>
#include <string_view>

#include "absl/status/status.h"

namespace stemma {

// Spells out control characters and bytes that are not UTF-8, as in "\x1b", so
// that they cannot drive a terminal. Tabs and newlines stay.
std::string Printable(std::string_view text);

void PrintNote(std::string_view text);
void PrintError(const absl::Status& status);

// Whether all three standard streams are a terminal, so that a question would
// be seen and could be answered.
bool CanAsk();
// Asks on standard error, and reads a line. Only "y" and "yes" agree.
bool Confirm(std::string_view question);

// Appears after a second if standard error is a terminal, and is wiped at the
// end. Not thread-safe.
class ProgressBar {
 public:
  explicit ProgressBar(std::string label);
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar() { Clear(); }

  bool enabled() const { return enabled_; }
  void Update(double share);
  // Progress within the current step, which is taken to be as large as the
  // last.
  void UpdateStep(double share) { Draw(share_ + share * step_); }
  void Clear();

 private:
  void Draw(double share);

  std::string label_;
  bool enabled_;
  bool drawn_ = false;
  double share_ = 0;
  double step_ = 1;
  std::chrono::steady_clock::time_point next_draw_;
};

}  // namespace stemma
