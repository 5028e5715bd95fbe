#include "versioning/exchange/export_git.h"

#include <set>

#include "absl/strings/str_replace.h"
#include "core/base/status.h"
#include "versioning/exchange/git_names.h"
#include "versioning/history/history.h"
#include "versioning/text/text.h"

namespace stemma {
namespace {

class GitExporter {
 public:
  GitExporter(Store& store, const Document& document, TextSink sink)
      : store_(store), document_(document), sink_(sink) {}

  absl::Status WriteCommit(const Version& version) {
    ASSIGN_OR_RETURN(
        const Text text,
        WithEncodingThatFits(
            store_.grammar(), TextOf(document_, version),
            [&](std::string_view note) { notes_.emplace_back(note); }));
    int64_t bytes = version.content.root.size.bytes;
    if (text.content.encoding != Encoding()) {
      bytes = 0;
      RETURN_IF_ERROR(
          StreamOriginal(store_.grammar(), text, [&](std::string_view piece) {
            bytes += std::ssize(piece);
            return absl::OkStatus();
          }));
    }
    const Stamp& stamp = version.stamp;
    const std::string message =
        absl::StrReplaceAll(stamp.message, {{absl::string_view("\0", 1), ""}});
    const std::string person = GitPersonFor(stamp.author);
    if (person != stamp.author && person != stamp.author + " <>") {
      ++changed_authors_;
    }
    if (message != stamp.message) ++changed_messages_;
    if (stamp.unix_millis < 0) ++early_times_;
    if (stamp.unix_millis % 1000 > 0) ++cut_times_;
    RETURN_IF_ERROR(sink_(absl::StrFormat(
        "%scommit %s\nmark :%d\ncommitter %s %d +0000\ndata %d\n%s\n%s"
        "M 100644 inline \"%s\"\ndata %d\n",
        version.parent == 0 ? absl::StrFormat("reset %s\n", kMain) : "", kMain,
        version.number, person, std::max<int64_t>(0, stamp.unix_millis / 1000),
        message.size(), message,
        version.parent == 0 ? ""
                            : absl::StrFormat("from :%d\n", version.parent),
        absl::StrReplaceAll(path_, {{"\\", "\\\\"}, {"\"", "\\\""}}), bytes)));
    RETURN_IF_ERROR(StreamOriginal(store_.grammar(), text, sink_));
    tips_.erase(version.parent);
    tips_.insert(version.number);
    return sink_("\n");
  }

  absl::Status WriteNames() {
    ASSIGN_OR_RETURN(const std::vector<Label> labels,
                     store_.catalog().ListLabels(document_));
    GitReferences references;
    references.ClaimExactly(true, "main");
    RETURN_IF_ERROR(WriteName(true, "main", document_.head));
    // A name that git can take must not go to another label's stand-in.
    std::vector<Label> renamed;
    for (const Label& label : labels) {
      if (references.ClaimExactly(label.branch, label.name)) {
        RETURN_IF_ERROR(WriteName(label.branch, label.name, label.version));
      } else {
        renamed.push_back(label);
      }
    }
    for (const Label& label : renamed) {
      const std::string name =
          references.ClaimSimilar(label.branch, label.name);
      notes_.push_back(absl::StrFormat(
          "the %s \"%s\" is exported as \"%s\", since git forbids its name or "
          "it clashes with another",
          label.branch ? "branch" : "tag", label.name, name));
      RETURN_IF_ERROR(WriteName(label.branch, name, label.version));
    }
    while (!tips_.empty()) {
      const int64_t tip = *tips_.begin();
      RETURN_IF_ERROR(WriteName(
          true, references.ClaimSimilar(true, absl::StrFormat("fork-%d", tip)),
          tip));
    }
    return absl::OkStatus();
  }

  // What the stream could not carry.
  std::vector<std::string> Notes() const {
    std::vector<std::string> notes = notes_;
    if (path_ != document_.name) {
      notes.push_back(absl::StrFormat(
          "the file is exported as \"%s\", since git forbids its name", path_));
    }
    const auto add = [&](int64_t count, std::string_view loss) {
      if (count == 0) return;
      notes.push_back(
          absl::StrFormat("%s: %s", Counted(count, "version"), loss));
    };
    add(early_times_,
        "git has no times before 1970, so the commit is dated 1970-01-01");
    add(cut_times_,
        "git keeps whole seconds, so the milliseconds are left out");
    add(changed_authors_,
        "the author is changed to fit git's form, \"Name <address>\"");
    add(changed_messages_, "git forbids NUL in a message, so it is left out");
    notes.emplace_back(
        "times are exported in UTC: a store keeps no time zones");
    return notes;
  }

 private:
  static constexpr const char* kMain = "refs/heads/main";

  absl::Status WriteName(bool branch, const std::string& name,
                         int64_t version) {
    tips_.erase(version);
    return sink_(absl::StrFormat("reset refs/%s/%s\nfrom :%d\n",
                                 branch ? "heads" : "tags", name, version));
  }

  Store& store_;
  const Document& document_;
  TextSink sink_;
  const std::string path_ = GitPathFor(document_.name);
  std::set<int64_t> tips_;  // Versions that no child or name reaches yet.
  std::vector<std::string> notes_;
  int64_t early_times_ = 0;
  int64_t cut_times_ = 0;
  int64_t changed_authors_ = 0;
  int64_t changed_messages_ = 0;
};

}  // namespace

absl::Status ExportGit(Store& store, const Document& document, TextSink sink,
                       const Progress& progress, const Notify& notify) {
  GitExporter exporter(store, document, sink);
  RETURN_IF_ERROR(sink("feature done\n"));
  for (int64_t number = 1; number <= document.versions; ++number) {
    ASSIGN_OR_RETURN(const Version version,
                     store.catalog().GetVersion(document, number));
    RETURN_IF_ERROR(exporter.WriteCommit(version));
    ReportProgress(progress, number, document.versions);
  }
  RETURN_IF_ERROR(exporter.WriteNames());
  RETURN_IF_ERROR(sink("done\n"));
  if (notify) {
    for (const std::string& note : exporter.Notes()) notify(note);
  }
  return absl::OkStatus();
}

}  // namespace stemma
