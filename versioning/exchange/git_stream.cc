#include "versioning/exchange/git_stream.h"

#include "absl/strings/str_replace.h"
#include "core/base/status.h"
#include "versioning/exchange/git_commit.h"
#include "versioning/exchange/git_names.h"
#include "versioning/text/text.h"

namespace stemma {

absl::Status GitStream::Commit(int64_t mark,
                               const std::vector<int64_t>& parents,
                               const Stamp& stamp,
                               const std::string& committer) {
  const std::string message =
      absl::StrReplaceAll(stamp.message, {{absl::string_view("\0", 1), ""}});
  const std::string person = GitPersonFor(stamp.author);
  if (person != stamp.author && person != stamp.author + " <>") {
    ++changed_authors_;
  }
  if (message != stamp.message) ++changed_messages_;
  if (stamp.unix_millis < 0) ++early_times_;
  if (stamp.unix_millis % 1000 > 0) ++cut_times_;
  // Every commit is made on "main", which End puts in its place.
  std::string text = absl::StrFormat(
      "%scommit refs/heads/main\nmark :%d\nauthor %s\ncommitter %s\n"
      "data %d\n%s\n",
      parents.empty() ? "reset refs/heads/main\n" : "", mark,
      FormatGitIdentity(stamp),
      FormatGitIdentity(committer.empty() ? stamp
                                          : ParseGitIdentity(committer)),
      message.size(), message);
  for (size_t i = 0; i < parents.size(); ++i) {
    absl::StrAppendFormat(&text, "%s :%d\n", i == 0 ? "from" : "merge",
                          parents[i]);
    tips_.erase(parents[i]);
  }
  tips_.insert(mark);
  ++commits_;
  return sink_(text);
}

std::string GitStream::QuotedPath(const std::string& path) {
  const std::string legal = GitPathFor(path);
  if (legal != path) changed_paths_.insert(legal);
  return absl::StrFormat(
      "\"%s\"", absl::StrReplaceAll(
                    legal, {{"\\", "\\\\"}, {"\"", "\\\""}, {"\n", "\\n"}}));
}

absl::Status GitStream::Data(const Revision& revision) {
  ASSIGN_OR_RETURN(const Text text,
                   WithEncodingThatFits(store_.grammar(), revision.AsText(),
                                        [&](std::string_view note) {
                                          notes_.emplace_back(note);
                                        }));
  int64_t bytes = text.content.root.size.bytes;
  if (text.content.encoding != Encoding()) {
    bytes = 0;
    RETURN_IF_ERROR(
        StreamOriginal(store_.grammar(), text, [&](std::string_view piece) {
          bytes += std::ssize(piece);
          return absl::OkStatus();
        }));
  }
  RETURN_IF_ERROR(sink_(absl::StrFormat("data %d\n", bytes)));
  RETURN_IF_ERROR(StreamOriginal(store_.grammar(), text, sink_));
  return sink_("\n");
}

absl::Status GitStream::Remove(const std::string& path) {
  return sink_(absl::StrFormat("D %s\n", QuotedPath(path)));
}

absl::Status GitStream::PlaceVersion(const std::string& path,
                                     const Revision& revision) {
  RETURN_IF_ERROR(
      sink_(absl::StrFormat("M 100644 inline %s\n", QuotedPath(path))));
  return Data(revision);
}

absl::Status GitStream::PlaceBlob(const std::string& path, FileMode mode,
                                  int64_t mark) {
  return sink_(absl::StrFormat("M %o :%d %s\n", static_cast<uint32_t>(mode),
                               mark, QuotedPath(path)));
}

absl::Status GitStream::PlaceLinkOrSubmodule(const std::string& path,
                                             const FolderEntry& entry) {
  return sink_(
      entry.mode == FileMode::kSubmodule
          ? absl::StrFormat("M 160000 %s %s\n", entry.target, QuotedPath(path))
          : absl::StrFormat("M 120000 inline %s\ndata %d\n%s\n",
                            QuotedPath(path), entry.target.size(),
                            entry.target));
}

absl::Status GitStream::Blob(int64_t mark, const Revision& revision) {
  RETURN_IF_ERROR(sink_(absl::StrFormat("blob\nmark :%d\n", mark)));
  return Data(revision);
}

absl::Status GitStream::Name(bool branch, const std::string& name,
                             int64_t mark) {
  tips_.erase(mark);
  return sink_(absl::StrFormat("reset refs/%s/%s\nfrom :%d\n",
                               branch ? "heads" : "tags", name, mark));
}

absl::Status GitStream::End(int64_t head, const std::vector<Label>& labels) {
  GitReferences references;
  if (head != 0) {
    references.ClaimExactly(true, "main");
    RETURN_IF_ERROR(Name(true, "main", head));
  }
  // A name that git can take must not go to another label's stand-in.
  std::vector<Label> renamed;
  for (const Label& label : labels) {
    if (references.ClaimExactly(label.branch, label.name)) {
      RETURN_IF_ERROR(Name(label.branch, label.name, label.version));
    } else {
      renamed.push_back(label);
    }
  }
  for (const Label& label : renamed) {
    const std::string name = references.ClaimSimilar(label.branch, label.name);
    notes_.push_back(absl::StrFormat(
        "the %s \"%s\" is exported as \"%s\", since git forbids its name or "
        "it clashes with another",
        label.branch ? "branch" : "tag", label.name, name));
    RETURN_IF_ERROR(Name(label.branch, name, label.version));
  }
  while (!tips_.empty()) {
    const int64_t tip = *tips_.begin();
    RETURN_IF_ERROR(Name(
        true, references.ClaimSimilar(true, absl::StrFormat("fork-%d", tip)),
        tip));
  }
  return sink_("done\n");
}

void GitStream::TellNotes(std::string_view noun, const Notify& notify) const {
  if (!notify) return;
  for (const std::string& note : notes_) notify(note);
  for (const std::string& path : changed_paths_) {
    notify(absl::StrFormat(
        "the file is exported as \"%s\", since git forbids its name", path));
  }
  const auto add = [&](int64_t count, std::string_view loss) {
    if (count == 0) return;
    notify(absl::StrFormat("%s: %s", Counted(count, noun), loss));
  };
  add(early_times_,
      "git has no times before 1970, so the commit is dated 1970-01-01");
  add(cut_times_, "git keeps whole seconds, so the milliseconds are left out");
  add(changed_authors_,
      "the author is changed to fit git's form, \"Name <address>\"");
  add(changed_messages_, "git forbids NUL in a message, so it is left out");
}

}  // namespace stemma
