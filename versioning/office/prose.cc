#include "versioning/office/prose.h"

#include <algorithm>
#include <utility>

#include "core/base/status.h"

namespace stemma {

bool ProseBuilder::Charge(int64_t bytes) {
  if (charged_ <= most_bytes_) charged_ += std::min(bytes, most_bytes_ + 1);
  return charged_ <= most_bytes_;
}

void ProseBuilder::Add(std::string_view text) {
  if (Charge(std::ssize(text))) flows_.back().open += text;
}

void ProseBuilder::AddSpaces(int64_t count) {
  if (Charge(count)) flows_.back().open.append(count, ' ');
}

void ProseBuilder::Place(std::string_view paragraphs, Flow& flow) {
  if (paragraphs.find_first_not_of(" \t\n") == std::string_view::npos) return;
  paragraphs.remove_prefix(paragraphs.find_first_not_of('\n'));
  const bool in_row = flow.cells_ended > 0 && flow.text.size() > flow.row_start;
  if (!flow.text.empty() && !in_row) flow.text += "\n\n";
  flow.text.append(std::exchange(flow.cells_ended, 0), '\t');
  flow.text += paragraphs.substr(0, paragraphs.find_last_not_of('\n') + 1);
}

void ProseBuilder::EndParagraph() {
  Flow& flow = flows_.back();
  for (std::string* part : {&flow.open, &flow.boxes}) {
    if (!part->empty() && Charge(2)) Place(*part, flow);
    part->clear();
  }
}

void ProseBuilder::AddParagraphs(std::string_view text) {
  EndParagraph();
  Place(text, flows_.back());
}

void ProseBuilder::StartRow() {
  EndRow();
  flows_.back().row_start = flows_.back().text.size();
}

void ProseBuilder::EndCell() {
  EndParagraph();
  if (Charge(1)) ++flows_.back().cells_ended;
}

void ProseBuilder::EndRow() {
  EndParagraph();
  flows_.back().cells_ended = 0;
}

std::string ProseBuilder::EndAside() {
  EndParagraph();
  std::string text = std::move(flows_.back().text);
  flows_.pop_back();
  return text;
}

void ProseBuilder::EndBox() {
  const std::string text = EndAside();
  // Boxes within boxes are copied at each level, and that is charged too.
  if (text.empty() || !Charge(flows_.size() > 1 ? std::ssize(text) : 0)) return;
  std::string& boxes = flows_.back().boxes;
  boxes.append(boxes.empty() ? "" : "\n\n").append(text);
}

absl::Status ProseBuilder::Finish(std::string& text) {
  EndParagraph();
  if (charged_ > most_bytes_) {
    return kTooLarge("its text is over the limit of %d bytes", most_bytes_);
  }
  text = std::move(flows_.back().text);
  if (!text.empty()) text += '\n';
  return absl::OkStatus();
}

}  // namespace stemma
