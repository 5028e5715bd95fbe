#include "versioning/service/file_commit.h"

#include <sys/stat.h>

#include <algorithm>

#include "core/base/status.h"
#include "core/grammar/compare.h"
#include "versioning/history/commit.h"
#include "versioning/history/version_merge.h"
#include "versioning/office/office_text.h"
#include "versioning/office/zip.h"
#include "versioning/text/forms.h"
#include "versioning/text/input.h"
#include "versioning/text/time.h"

namespace stemma {
namespace {

// When a file was last written or moved into place. Unlike the modification
// time, this is new for an old copy that is brought back.
std::optional<int64_t> ChangeMillis(const std::string& path) {
  struct stat file {};
  if (stat(path.c_str(), &file) != 0) return std::nullopt;
  return file.st_ctim.tv_sec * 1000 + file.st_ctim.tv_nsec / 1'000'000;
}

// A version's time can be set by hand, so one in the future proves nothing.
bool WrittenBefore(std::optional<int64_t> written, int64_t millis) {
  return written && *written <= millis && millis <= NowMillis();
}

// The clock of files lags by up to a tick. So a file that a script rewrites
// just after committing it can seem older than that commit.
bool OlderThanTip(std::optional<int64_t> written, const Version& tip) {
  constexpr int64_t kTickMillis = 10;
  return WrittenBefore(
      written, tip.stamp.unix_millis - (tip.whole_file ? kTickMillis : 1));
}

struct EarlierVersion {
  Revision revision;
  bool stale = false;  // The file was last written before the tip.
};

// The ancestor of `tip` that has a file's bytes. For a file that is newer than
// the tip, only two are tried: the parent, and the start of a run of edits.
absl::StatusOr<std::optional<EarlierVersion>> FindEarlier(
    Store& store, const Revision& tip, ByteSource& bytes,
    std::optional<int64_t> written) {
  const bool maybe_older =
      WrittenBefore(written, tip.version.stamp.unix_millis);
  for (Version version = tip.version; version.parent != 0;) {
    ASSIGN_OR_RETURN(version,
                     store.catalog().GetVersion(tip.document, version.parent));
    const bool starts_run = version.whole_file || version.parent == 0;
    if (!maybe_older && !starts_run && version.number != tip.version.parent) {
      continue;
    }
    ASSIGN_OR_RETURN(const bool same,
                     HasBytes(store.grammar(), version.content, bytes));
    if (same) {
      return EarlierVersion{
          {tip.document, version},
          OlderThanTip(written, tip.version) ||
              WrittenBefore(written, version.stamp.unix_millis)};
    }
    if (!maybe_older && (starts_run || tip.version.whole_file)) break;
  }
  return std::nullopt;
}

std::string StaleNote(const std::string& path, const Revision& earlier,
                      const Revision& tip) {
  return absl::StrFormat(
      "%s is still %s, from before %s; `stemma restore %s` brings it up to "
      "date",
      path, earlier.Name(), tip.Name(), tip.Name());
}

// Whether `root` has the parent's words, and not the tip's, at the first place
// where those two differ. A file that was changed while it was stale does.
// Unless `text` is all of `root`, only the part near that place is searched.
absl::StatusOr<bool> TakesBackChange(Store& store, const Revision& tip,
                                     const Symbol& root,
                                     std::string_view text) {
  constexpr int64_t kAround = 16;
  constexpr int64_t kNear = 1 << 20;
  // The bytes of an archive say nothing of its words.
  if (tip.version.parent == 0 || text.starts_with(kZipSignature)) return false;
  ASSIGN_OR_RETURN(const Version parent, store.catalog().GetVersion(
                                             tip.document, tip.version.parent));
  Grammar& grammar = store.grammar();
  const Symbol& before = parent.content.root;
  const Symbol& after = tip.version.content.root;
  ASSIGN_OR_RETURN(const int64_t place,
                   Comparer(&grammar, before, after).CommonPrefix(0, 0));
  const auto around = [&](const Symbol& symbol, int64_t reach) {
    const int64_t end = std::min(symbol.size.bytes, place + reach);
    return Extract(grammar, symbol, std::clamp<int64_t>(place - reach, 0, end),
                   end);
  };
  ASSIGN_OR_RETURN(const std::string old_words, around(before, kAround));
  ASSIGN_OR_RETURN(const std::string new_words, around(after, kAround));
  std::string near;
  if (std::ssize(text) != root.size.bytes) {
    ASSIGN_OR_RETURN(near, around(root, kNear));
    text = near;
  }
  // Every later text has the words that ended the parent, if the tip only added
  // to them. After a commit, it is likelier that the addition was reworded.
  if (tip.version.whole_file && place == before.size.bytes) {
    return place > 0 && old_words != new_words && text.ends_with(old_words);
  }
  // If the tip only cut off the end, its words are a part of the parent's.
  const bool cut_off = old_words.starts_with(new_words);
  return !old_words.empty() && old_words != new_words &&
         (cut_off || text.find(new_words) == std::string_view::npos) &&
         text.find(old_words) != std::string_view::npos;
}

// The note on a binary file. A Word or OpenDocument file needs none.
std::string ExplainCommitted(const std::string& path, std::string_view start) {
  if (start.starts_with(kZipSignature) && FormatOfName(path)) return "";
  return SuggestConverter(path, path, start)
      .value_or(ExplainBinary(path, start));
}

class WorkingFileCommit {
 public:
  WorkingFileCommit(Store& store, Lineage& lineage, const FileToCommit& file,
                    const Stamp& stamp)
      : store_(store),
        lineage_(lineage),
        file_(file),
        stamp_(stamp),
        tip_(lineage.tip()),
        committer_(&store, &lineage, RevisingFor(file, lineage)) {}

  absl::StatusOr<std::vector<std::string>> Run() {
    if (!lineage_.started() && !file_.bytes) {
      RETURN_IF_ERROR(
          committer_.CommitFile(file_.path, stamp_, file_.encoding).status());
    } else if (file_.bytes) {
      RETURN_IF_ERROR(ContinueWith(*file_.bytes, std::nullopt));
    } else if (committer_.IsLarge(file_.path)) {
      ASSIGN_OR_RETURN(FileSource bytes, FileSource::Open(file_.path));
      RETURN_IF_ERROR(Continue(bytes, ChangeMillis(file_.path), [&] {
        return committer_.CommitFile(file_.path, stamp_, file_.encoding);
      }));
    } else {
      ASSIGN_OR_RETURN(std::string bytes, ReadFile(file_.path));
      RETURN_IF_ERROR(ContinueWith(std::move(bytes), ChangeMillis(file_.path)));
    }
    const Version& version = lineage_.tip().version;
    if (version.number != tip_.version.number && version.content.binary) {
      notes_.push_back(ExplainCommitted(file_.path, committer_.tip_start()));
    }
    std::erase(notes_, "");
    return std::move(notes_);
  }

 private:
  absl::Status ContinueWith(std::string bytes, std::optional<int64_t> written) {
    StringSource source(bytes);
    return Continue(source, written, [&] {
      return WithContext(
          committer_.Commit(std::move(bytes), stamp_, file_.encoding),
          file_.path);
    });
  }

  absl::Status Continue(ByteSource& bytes, std::optional<int64_t> written,
                        absl::FunctionRef<absl::StatusOr<bool>()> commit) {
    ASSIGN_OR_RETURN(const bool same,
                     HasBytes(store_.grammar(), tip_.version.content, bytes));
    if (same && lineage_.started() && !file_.encoding) return Unchanged();
    std::optional<EarlierVersion> earlier;
    if (!same) {
      ASSIGN_OR_RETURN(earlier, FindEarlier(store_, tip_, bytes, written));
    }
    if (earlier && earlier->stale && file_.in_folder) {
      notes_.push_back(absl::StrFormat(
          "left out: %s, and `stemma commit %s` goes back to it",
          StaleNote(file_.path, earlier->revision, tip_), file_.path));
      return absl::OkStatus();
    }
    ASSIGN_OR_RETURN(const bool changed, commit());
    return changed ? NoteUndoing(earlier) : Unchanged();
  }

  absl::Status Unchanged() {
    if (!file_.in_folder) {
      notes_.push_back("nothing has changed since " + tip_.Name());
    }
    return absl::OkStatus();
  }

  absl::Status NoteUndoing(const std::optional<EarlierVersion>& earlier) {
    const std::string name = lineage_.tip().Name();
    if (earlier) {
      notes_.push_back(absl::StrFormat(
          "%s is the same as %s, so it undoes %s; `stemma restore %s` brings "
          "that text back",
          name, earlier->revision.Name(), tip_.Name(), tip_.Name()));
      return absl::OkStatus();
    }
    ASSIGN_OR_RETURN(
        const bool undoes,
        TakesBackChange(store_, tip_, lineage_.tip().version.content.root,
                        committer_.tip_start()));
    if (undoes) {
      notes_.push_back(absl::StrFormat(
          "%s undoes a change that %s made; `stemma diff %s %s` shows it", name,
          tip_.Name(), tip_.Name(), name));
    }
    return absl::OkStatus();
  }

  Store& store_;
  Lineage& lineage_;
  const FileToCommit& file_;
  const Stamp& stamp_;
  const Revision tip_;  // Before the commit.
  Committer committer_;
  std::vector<std::string> notes_;
};

}  // namespace

absl::StatusOr<std::vector<std::string>> CommitWorkingFile(
    Store& store, Lineage& lineage, const FileToCommit& file,
    const Stamp& stamp) {
  if (EndsMerge(lineage)) {
    ASSIGN_OR_RETURN(std::string bytes,
                     file.bytes ? *file.bytes : ReadFile(file.path));
    const Document document = lineage.tip().document;
    RETURN_IF_ERROR(WithContext(
        CommitMended(store, lineage, std::move(bytes), stamp, file.encoding),
        file.path));
    return std::vector{absl::StrFormat("%s ends the merge of %s",
                                       lineage.tip().Name(),
                                       NameOf(document, document.merging))};
  }
  return WorkingFileCommit(store, lineage, file, stamp).Run();
}

absl::StatusOr<std::optional<std::string>> ExplainStale(
    Store& store, const Revision& tip, const std::string& path) {
  const std::optional<int64_t> written = ChangeMillis(path);
  if (!WrittenBefore(written, tip.version.stamp.unix_millis)) {
    return std::nullopt;
  }
  ASSIGN_OR_RETURN(FileSource bytes, FileSource::Open(path));
  ASSIGN_OR_RETURN(const std::optional<EarlierVersion> earlier,
                   FindEarlier(store, tip, bytes, written));
  if (!earlier || !earlier->stale) return std::nullopt;
  return StaleNote(tip.document.name, earlier->revision, tip);
}

}  // namespace stemma
