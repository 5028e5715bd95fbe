#include "versioning/history/patch.h"

#include <algorithm>
#include <array>

#include "absl/strings/ascii.h"
#include "core/base/status.h"
#include "versioning/history/patch_hunk.h"
#include "versioning/history/patch_names.h"

namespace stemma {
namespace {

bool TakePrefix(std::string_view& text, std::string_view prefix) {
  if (!text.starts_with(prefix)) return false;
  text.remove_prefix(prefix.size());
  return true;
}

// The line with each run of digits as one 0: "12,14c12" gives "0,0c0".
std::string NumberShape(std::string_view line) {
  std::string shape;
  for (const char letter : line.substr(0, 200)) {
    const bool digit = absl::ascii_isdigit(letter);
    if (!digit || !shape.ends_with('0')) shape += digit ? '0' : letter;
  }
  return shape;
}

// The name of the format, other than unified, in which `line` starts a change.
// The shapes of ed and RCS are too plain to be sought in other text, so they
// count only `at_start`.
std::string_view OtherDiffFormat(std::string_view line, std::string_view next,
                                 bool at_start) {
  if (line.starts_with("\x1b[") && line.find("@@ -") != std::string::npos) {
    return "a diff with colour codes";
  }
  const std::string shape = NumberShape(line);
  std::string_view rest = shape;
  if (at_start && (rest == "a0 0" || rest == "d0 0")) return "an RCS diff";
  if (!TakePrefix(rest, "0")) return "";
  TakePrefix(rest, ",0");
  if (rest.find_first_of("acd") != 0) return "";
  rest.remove_prefix(1);
  if (rest.empty()) return at_start ? "an ed script" : "";
  return (rest == "0" || rest == "0,0") && next.find_first_of("<>") == 0
             ? "a normal diff"
             : "";
}

absl::Status NotUnified(std::string_view format) {
  return WithHint(
      kInvalid("this is %s, and only unified diffs can be applied", format),
      "`diff -u` and `git diff --no-color` write them");
}

absl::Status BinaryPatch() {
  return WithHint(
      kInvalid("this is a binary patch, and only lines can be applied"),
      "`diff -au` and `git diff --text` write any file as lines; or commit "
      "the new file");
}

absl::Status EncodedMail(std::string_view coding) {
  return WithHint(kInvalid("this mail is encoded as %s", coding),
                  "`git mailinfo MESSAGE PATCH < MAIL` decodes it");
}

bool IsMailHeader(std::string_view line) {
  const size_t end = line.find_first_of(": ");
  return end != std::string_view::npos && absl::ascii_isalpha(line[0]) &&
         line.substr(end).starts_with(": ");
}

// " 2 files changed, 3 insertions(+)"
bool EndsDiffstat(std::string_view line) {
  const std::string shape = NumberShape(line);
  return shape.starts_with(" 0 file changed") ||
         shape.starts_with(" 0 files changed");
}

bool StartsLogEntry(std::string_view line) {
  return TakePrefix(line, "commit ") &&
         std::min(line.find_first_not_of("0123456789abcdef"), line.size()) >= 7;
}

// "subject: [patch v2 0/3] ..."
bool IsCoverSubject(std::string_view header) {
  if (!header.starts_with("subject: [")) return false;
  const std::string_view tag = header.substr(0, header.find(']'));
  const std::string_view count = tag.substr(tag.find_last_of(" [") + 1);
  return count.starts_with('0') &&
         count.find_first_not_of('0') == count.find('/') &&
         count.find('/') != std::string_view::npos;
}

// Reads one of the lines that git puts between "diff --git" and "---". Returns
// false for any other line.
bool ReadGitHeaderLine(std::string_view line, FilePatch& file, NamePair& moved,
                       bool& sets_mode) {
  using enum FilePatch::Kind;
  constexpr std::array<std::string_view, 4> kIdle = {
      "index ", "old mode ", "similarity index ", "dissimilarity index "};
  const bool copies = TakePrefix(line, "copy ");
  if (copies || TakePrefix(line, "rename ")) {
    file.kind = copies ? kCopy : kRename;
    const bool source = line.starts_with("from ") || line.starts_with("old ");
    (source ? moved.first : moved.second) =
        ParseDiffLabel(line.substr(line.find(' ') + 1)).name;
  } else if (line.starts_with("new file mode ")) {
    file.kind = kCreate;
  } else if (line.starts_with("deleted file mode ")) {
    file.kind = kDelete;
  } else if (line.starts_with("new mode ")) {
    sets_mode = true;
  } else if (line == "GIT binary patch" || line.starts_with("Binary files ")) {
    file.obstacle = BinaryPatch();
  } else {
    return std::any_of(kIdle.begin(), kIdle.end(), [&](std::string_view word) {
      return line.starts_with(word);
    });
  }
  return true;
}

void SetNames(FilePatch& file, const NamePair& names) {
  std::tie(file.old_name, file.new_name) = WithoutSidePrefixes(names);
  if (file.old_name.empty()) file.old_name = file.new_name;
  if (file.new_name.empty()) file.new_name = file.old_name;
}

// A commit message may quote a diff, even a broken one, and only the diffstat
// after it shows that it was a quotation. So errors wait in their entries until
// all has been read.
class PatchReader {
 public:
  explicit PatchReader(std::string_view text) : lines_(text) {}

  absl::StatusOr<std::optional<Patch>> Read() {
    // Subversion's "Index: f" is no mail.
    if (IsMailHeader(lines_.Peek()) && !lines_.Peek().starts_with("Index: ")) {
      StartMail();
    }
    while (!lines_.done()) ReadPart();
    EndCommit();
    for (Entry& entry : entries_) {
      RETURN_IF_ERROR(entry.error);
      patch_.files.push_back(std::move(entry.file));
    }
    if (!patch_.files.empty()) return std::move(patch_);
    if (!like_patch_) return std::nullopt;
    return kInvalid("the patch has no hunk");
  }

 private:
  struct Entry {
    FilePatch file;
    absl::Status error;
  };

  struct Mail {
    size_t first_entry = 0;
    bool cover_letter = false;
    bool quoted_printable = false;  // The part that is being read.
    // `git format-patch` wrote it, and no diff of git's has come yet.
    bool awaits_git_diff = false;
    // The number of entries before the last "---" line.
    std::optional<size_t> before_rule;
  };

  void ReadPart() {
    const bool crlf = PatchLines(lines_).TakeWhole().ends_with("\r\n");
    const bool at_start = std::exchange(at_start_, false);
    std::string_view line = lines_.Take();
    const std::string_view next = lines_.Peek();
    if (line.starts_with("@@ -")) {
      AddHunk(line, crlf);
    } else if (TakePrefix(line, "diff --git ")) {
      ReadGitEntry(line, crlf);
    } else if (line.starts_with("--- ") && next.starts_with("+++ ")) {
      ReadPlainEntry(line.substr(4), lines_.Take().substr(4), crlf);
    } else if (line.starts_with("+++ ") && next.starts_with("@@ -")) {
      ReadPlainEntry(line.substr(4), line.substr(4), crlf);
    } else if (!ReadOtherFormat(line, next, at_start)) {
      ReadSurroundings(line, next);
    }
  }

  FilePatch& AddEntry(const NamePair& names, absl::Status obstacle = {}) {
    FilePatch& file = entries_.emplace_back().file;
    file.line = lines_.number();
    file.commit = commit_;
    file.obstacle = std::move(obstacle);
    SetNames(file, names);
    open_ = true;
    return file;
  }

  void Fail(const absl::Status& error, int64_t line) {
    entries_.back().error.Update(
        WithContext(error, absl::StrFormat("line %d", line)));
  }

  void AddHunk(std::string_view header, bool crlf) {
    if (!open_) AddEntry({}).added_cr = crlf;
    if (!entries_.back().error.ok()) return;
    FilePatch& file = entries_.back().file;
    PatchLines ahead = lines_;
    absl::StatusOr<Hunk> hunk = ReadHunk(header, crlf && file.added_cr, ahead);
    // Without an equals sign, quoted-printable text stands for itself.
    if (mail_ && mail_->quoted_printable &&
        (!hunk.ok() ||
         (hunk->OldText() + hunk->NewText()).find('=') != std::string::npos)) {
      hunk = EncodedMail("quoted-printable");
    }
    if (!hunk.ok()) {
      Fail(hunk.status(), lines_.number());
      return;
    }
    file.hunks.push_back(*std::move(hunk));
    lines_ = ahead;
  }

  void ReadPlainEntry(std::string_view old_label, std::string_view new_label,
                      bool crlf) {
    like_patch_ = true;
    PatchLines ahead = lines_;
    std::string_view header = ahead.Take();
    while (header.empty() && !ahead.done()) header = ahead.Take();
    if (!header.starts_with("@@")) return;
    const DiffLabel before = ParseDiffLabel(old_label);
    const DiffLabel after = ParseDiffLabel(new_label);
    FilePatch& file = AddEntry({before.name, after.name});
    --file.line;
    file.added_cr = crlf;
    file.dated = before.dated || after.dated;
    if (before.name.empty() ||
        (before.epoch && header.starts_with("@@ -0,0 "))) {
      file.kind = FilePatch::Kind::kCreate;
    } else if (after.name.empty() ||
               (after.epoch && header.ends_with(" +0,0 @@"))) {
      file.kind = FilePatch::Kind::kDelete;
    }
    if (header.starts_with("@@@")) {
      file.obstacle = NotUnified("the combined diff of a merge");
    } else if (!header.starts_with("@@ -")) {
      Fail(ReadHunk(header, crlf, ahead).status(), ahead.number());
    }
  }

  void ReadGitEntry(std::string_view names, bool crlf) {
    if (mail_ && std::exchange(mail_->awaits_git_diff, false)) {
      DropQuotedEntries();
    }
    FilePatch& file = AddEntry(SplitNames(names, " ").value_or(NamePair()));
    file.from_git = true;
    file.added_cr = crlf;
    NamePair moved;
    bool sets_mode = false;
    while (ReadGitHeaderLine(lines_.Peek(), file, moved, sets_mode)) {
      lines_.Take();
    }
    const bool labelled = lines_.Peek().starts_with("--- ");
    if (labelled) ReadGitLabels(file);
    if (!moved.first.empty() && !moved.second.empty()) {
      std::tie(file.old_name, file.new_name) = moved;
    }
    const bool complete = sets_mode || !file.obstacle.ok() ||
                          file.kind != FilePatch::Kind::kChange;
    if (lines_.Peek().starts_with("@@ -")) return;
    open_ = false;
    if (labelled || !complete) {
      Fail(kInvalid("no hunk follows this header"), file.line);
    }
  }

  void ReadGitLabels(FilePatch& file) {
    const std::string before = ParseDiffLabel(lines_.Take().substr(4)).name;
    if (!lines_.Peek().starts_with("+++ ")) return;
    const std::string after = ParseDiffLabel(lines_.Take().substr(4)).name;
    if (before.empty()) {
      file.kind = FilePatch::Kind::kCreate;
    } else if (after.empty()) {
      file.kind = FilePatch::Kind::kDelete;
    } else {
      SetNames(file, {before, after});
    }
  }

  bool ReadOtherFormat(std::string_view line, std::string_view next,
                       bool at_start) {
    if (line.starts_with("*** ") && next.starts_with("--- ")) {
      PatchLines ahead = lines_;
      ahead.Take();
      if (!ahead.Take().starts_with("********")) return false;
      AddEntry({ParseDiffLabel(line.substr(4)).name,
                ParseDiffLabel(next.substr(4)).name},
               NotUnified("a context diff"));
    } else if (line.ends_with(" differ") && TakePrefix(line, "Binary files ")) {
      AddEntry(SplitNames(line.substr(0, line.rfind(' ')), " and ")
                   .value_or(NamePair()),
               BinaryPatch());
    } else if (const std::string_view format =
                   OtherDiffFormat(line, next, at_start);
               !format.empty()) {
      AddEntry({}, NotUnified(format));
    } else {
      return false;
    }
    open_ = false;
    return true;
  }

  void ReadSurroundings(std::string_view line, std::string_view next) {
    if (line.starts_with("From ") && IsMailHeader(next)) {
      StartMail();
      mail_->awaits_git_diff = line.ends_with(" Mon Sep 17 00:00:00 2001");
    } else if (mail_ && line.starts_with("--") &&
               next.starts_with("Content-")) {
      ReadMailHeaders();
    } else if (StartsLogEntry(line) && IsMailHeader(next)) {
      StartCommit();
    } else if (mail_ && line == "---") {
      mail_->before_rule = entries_.size();
    } else if (mail_ && mail_->before_rule == entries_.size() &&
               EndsDiffstat(line)) {
      DropQuotedEntries();
    } else if (line.starts_with("diff ") || line.starts_with("Only in ")) {
      like_patch_ = true;
      at_start_ = true;
    }
  }

  void StartCommit() {
    EndCommit();
    ++commit_;
    open_ = false;
  }

  void EndCommit() {
    if (mail_ && mail_->cover_letter) DropQuotedEntries();
    mail_.reset();
  }

  void StartMail() {
    StartCommit();
    mail_ = Mail{entries_.size()};
    ReadMailHeaders();
  }

  // Those of a mail, or of one of its parts.
  void ReadMailHeaders() {
    mail_->quoted_printable = false;
    while (IsMailHeader(lines_.Peek()) ||
           lines_.Peek().find_first_of(" \t") == 0) {
      const std::string header =
          absl::AsciiStrToLower(std::string(lines_.Take()));
      like_patch_ |= header.starts_with("subject: ");
      mail_->cover_letter |= IsCoverSubject(header);
      mail_->quoted_printable |=
          header == "content-transfer-encoding: quoted-printable";
      if (header == "content-transfer-encoding: base64") {
        // What it hides may be a commit of the series.
        AddEntry({});
        Fail(EncodedMail("base64"), lines_.number());
        mail_->first_entry = entries_.size();
      }
    }
  }

  void DropQuotedEntries() {
    for (size_t i = mail_->first_entry; i < entries_.size(); ++i) {
      patch_.quoted.push_back(entries_[i].file.line);
    }
    entries_.resize(mail_->first_entry);
    mail_->before_rule.reset();
    open_ = false;
  }

  PatchLines lines_;
  Patch patch_;
  std::vector<Entry> entries_;
  std::optional<Mail> mail_;
  int64_t commit_ = 0;
  bool open_ = false;     // The last entry takes the next hunk.
  bool at_start_ = true;  // Of the input, or of a file's part in it.
  bool like_patch_ = false;
};

}  // namespace

absl::StatusOr<std::optional<Patch>> ParsePatch(std::string_view bytes) {
  return PatchReader(bytes).Read();
}

}  // namespace stemma
