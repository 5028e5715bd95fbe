#include "versioning/folder/checkout.h"

#include <map>
#include <set>

#include "core/base/status.h"
#include "versioning/folder/folder_writer.h"
#include "versioning/folder/stat_cache.h"
#include "versioning/history/folder_history.h"
#include "versioning/text/input.h"

namespace stemma {
namespace {

namespace fs = std::filesystem;

// All that the store has ever had at one path.
struct PathPast {
  std::set<uint64_t> documents;
  std::set<std::string> links;
  Document named;  // The one that has this name now; else its id is 0.

  bool tracked() const { return named.id != 0 && !named.removed; }
};

bool Lists(const FolderListing& listing, std::string_view path) {
  return std::ranges::binary_search(listing, path, std::less<>(),
                                    &FolderListing::value_type::first);
}

class CheckoutPlan {
 public:
  CheckoutPlan(Store& store, const FolderPlace& place, const Notify& note)
      : store_(store),
        root_(place.root),
        note_(note),
        writer_(place),
        cache_(place.store, store.transaction().identity()) {}

  absl::Status Make(const FolderListing& listing, const Scope& scope,
                    bool force) {
    RETURN_IF_ERROR(ReadPast());
    for (const auto& [path, past] : past_) {
      if (scope.Contains(path) && !Lists(listing, path)) {
        RETURN_IF_ERROR(PlanRemoval(path, past));
      }
    }
    for (const auto& [path, entry] : listing) {
      if (!scope.Contains(path)) continue;
      if (const char* reason = WhyLeftOut(listing, path)) {
        note_(absl::StrFormat("left out %s, which %s", path, reason));
      } else {
        RETURN_IF_ERROR(PlanWrite(path, entry));
      }
    }
    if (!force && !unsaved_.empty()) {
      return UnsavedChanges({unsaved_.begin(), unsaved_.end()});
    }
    double bytes = 0;
    for (const Write& write : writes_) {
      bytes += static_cast<double>(write.text.content.root.size.bytes);
    }
    std::error_code error;
    if (const uint64_t room = fs::space(root_, error).available;
        bytes > static_cast<double>(room)) {
      return kTooLarge(
          "the files have %.0f bytes, and the disk has room for %d", bytes,
          room);
    }
    return absl::OkStatus();
  }

  absl::StatusOr<Checkout> Carry() {
    Checkout done;
    for (const std::string& path : removals_) {
      RETURN_IF_ERROR(writer_.Remove(path));
      done.removed.push_back(path);
    }
    for (const Write& write : writes_) {
      ASSIGN_OR_RETURN(
          const Text text,
          WithEncodingThatFits(store_.grammar(), write.text, note_));
      RETURN_IF_ERROR(
          writer_.Write(write.path, write.entry, [&](TextSink sink) {
            return StreamOriginal(store_.grammar(), text, sink);
          }));
      done.written.push_back(write.path);
      if (past_.at(write.path).named.merging == 0) continue;
      note_(absl::StrFormat(
          "%s is still being merged, so a commit would take this text for the "
          "result; `stemma merge --abort %s` gives up",
          write.path, write.path));
    }
    return done;
  }

 private:
  struct Write {
    std::string path;
    FolderEntry entry;
    Text text;
  };

  absl::Status ReadPast() {
    ASSIGN_OR_RETURN(const auto documents, store_.catalog().ListDocuments());
    for (const Document& document : documents) {
      past_[document.name] = {{document.id}, {}, document};
    }
    ASSIGN_OR_RETURN(const FolderState state, store_.snapshots().State());
    for (int64_t number = 1; number <= state.snapshots; ++number) {
      ASSIGN_OR_RETURN(const auto changes, store_.snapshots().Changes(number));
      for (const auto& [path, before, after] : changes) {
        if (!after) continue;
        if (after->is_file()) past_[path].documents.insert(after->document);
        if (after->mode == FileMode::kLink) {
          past_[path].links.insert(after->target);
        }
      }
    }
    return absl::OkStatus();
  }

  fs::file_type TypeAt(const fs::path& path) const {
    std::error_code error;
    return fs::symlink_status(root_ / path, error).type();
  }

  // What stands where one of the path's folders should be, such as a link.
  std::optional<std::string> ObstacleTo(const std::string& path) {
    for (size_t end = path.find('/'); end != std::string::npos;
         end = path.find('/', end + 1)) {
      std::string above = path.substr(0, end);
      if (folders_.contains(above)) continue;
      const fs::file_type type = TypeAt(above);
      if (type == fs::file_type::not_found) break;
      if (type != fs::file_type::directory) return above;
      folders_.insert(std::move(above));
    }
    return std::nullopt;
  }

  // Whether the store could bring back what is at `path`.
  absl::StatusOr<bool> CanReplace(const std::string& path, fs::file_type type) {
    const PathPast& past = past_.at(path);
    if (std::error_code error; type == fs::file_type::symlink) {
      return past.links.contains(fs::read_symlink(root_ / path, error));
    }
    if (type != fs::file_type::regular) return false;
    for (const uint64_t id : past.documents) {
      ASSIGN_OR_RETURN(const auto document,
                       store_.catalog().FindDocumentById(id));
      if (!document) continue;
      ASSIGN_OR_RETURN(const bool saved,
                       IsSaved(store_, *document, root_ / path));
      if (saved) return true;
    }
    return false;
  }

  absl::Status PlanRemoval(const std::string& path, const PathPast& past) {
    if (past.named.file_left || !writer_.Allows(path) || ObstacleTo(path)) {
      return absl::OkStatus();
    }
    const fs::file_type type = TypeAt(path);
    ASSIGN_OR_RETURN(const bool saved, CanReplace(path, type));
    const bool changed =
        !saved && past.tracked() && type == fs::file_type::regular;
    if (changed) unsaved_.insert(path);
    if (saved || changed) removals_.insert(path);
    return absl::OkStatus();
  }

  absl::StatusOr<bool> IsInPlace(const Write& write) {
    const auto& [path, entry, text] = write;
    std::error_code error;
    if (entry.mode == FileMode::kSubmodule) {
      return fs::is_directory(root_ / path, error);
    }
    if (entry.mode == FileMode::kLink) {
      return fs::read_symlink(root_ / path, error).native() == entry.target;
    }
    const std::optional<FileStat> file = StatFile(root_ / path);
    if (!file || file->executable != (entry.mode == FileMode::kExecutable)) {
      return false;
    }
    if (cache_.Holds(*file, {entry.document, entry.version})) return true;
    return FileHasBytes(store_.grammar(), text.content, root_ / path);
  }

  absl::Status CheckEmptied(const std::string& folder) const {
    std::error_code error;
    for (fs::recursive_directory_iterator it(root_ / folder, error), end;
         !error && it != end; it.increment(error)) {
      const std::string path = it->path().lexically_relative(root_);
      if (TypeAt(path) != fs::file_type::directory &&
          !removals_.contains(path)) {
        return WithHint(
            kRefused("the snapshot has a file where the folder %s is, and no "
                     "version holds %s",
                     folder, path),
            "move the folder away");
      }
    }
    if (!error) return absl::OkStatus();
    return kUnavailable("cannot read %s: %s", folder, error.message());
  }

  // Plans for whatever is at the path, or in the way to it.
  absl::Status PlanPlace(Write write) {
    const std::string path = write.path;
    const std::optional<std::string> obstacle = ObstacleTo(path);
    const fs::file_type type =
        obstacle ? fs::file_type::not_found : TypeAt(path);
    // A link of the user's own may lead to the right bytes, and then stays.
    const bool leads_elsewhere =
        obstacle ? removals_.contains(*obstacle)
                 : write.entry.is_file() && type == fs::file_type::symlink &&
                       !past_.at(path).links.empty();
    if (!leads_elsewhere) {
      ASSIGN_OR_RETURN(const bool in_place, IsInPlace(write));
      if (in_place) return absl::OkStatus();
    }
    writes_.push_back(std::move(write));
    if (obstacle && removals_.insert(*obstacle).second) {
      unsaved_.insert(*obstacle);
    }
    if (type == fs::file_type::not_found) return absl::OkStatus();
    if (type == fs::file_type::directory) return CheckEmptied(path);
    ASSIGN_OR_RETURN(const bool saved, CanReplace(path, type));
    if (!saved) unsaved_.insert(path);
    return absl::OkStatus();
  }

  // Null if it can be written.
  const char* WhyLeftOut(const FolderListing& listing,
                         const std::string& path) const {
    if (!writer_.Allows(path)) {
      return "leads out of the working folder, or into a store or a git "
             "repository";
    }
    for (size_t end = path.find('/'); end != std::string::npos;
         end = path.find('/', end + 1)) {
      if (Lists(listing, std::string_view(path).substr(0, end))) {
        return "needs a folder where a file has to be";
      }
    }
    return nullptr;
  }

  absl::Status PlanWrite(const std::string& path, const FolderEntry& entry) {
    past_.try_emplace(path);
    if (!entry.is_file()) return PlanPlace({path, entry});
    ASSIGN_OR_RETURN(const auto revision, RevisionOf(store_, entry));
    if (!revision) return absl::OkStatus();
    return PlanPlace({path, entry, revision->AsText()});
  }

  Store& store_;
  const fs::path& root_;
  const Notify& note_;
  FolderWriter writer_;
  StatCache cache_;
  std::map<std::string, PathPast> past_;
  std::set<std::string> folders_;  // Known to be no links.
  std::set<std::string> unsaved_;
  std::set<std::string> removals_;
  std::vector<Write> writes_;
};

}  // namespace

absl::StatusOr<bool> FileHasBytes(Grammar& grammar, const Content& content,
                                  const fs::path& file) {
  if (std::error_code error;
      content.encoding == Encoding() &&
      fs::file_size(file, error) !=
          static_cast<uint64_t>(content.root.size.bytes)) {
    return false;
  }
  ASSIGN_OR_RETURN(FileSource bytes, FileSource::Open(file));
  return HasBytes(grammar, content, bytes);
}

absl::StatusOr<bool> IsSaved(Store& store, const Document& document,
                             const fs::path& file) {
  ASSIGN_OR_RETURN(FileSource bytes, FileSource::Open(file));
  for (int64_t number = document.versions; number > 0; --number) {
    ASSIGN_OR_RETURN(const Version version,
                     store.catalog().GetVersion(document, number));
    if (version.dropped) continue;
    ASSIGN_OR_RETURN(const bool saved,
                     HasBytes(store.grammar(), version.content, bytes));
    if (saved) return true;
  }
  return false;
}

absl::Status UnsavedChanges(const std::vector<std::string>& files) {
  constexpr size_t kMostNamed = 5;
  std::string names;
  for (size_t i = 0; i < std::min(files.size(), kMostNamed); ++i) {
    names.append(i == 0 ? "" : ", ").append(files[i]);
  }
  if (files.size() > kMostNamed) {
    absl::StrAppendFormat(&names, " and %d more", files.size() - kMostNamed);
  }
  return WithHint(kRefused("%s %s changes that no version holds", names,
                           files.size() == 1 ? "has" : "have"),
                  "`stemma commit` saves them, and --force discards them");
}

absl::StatusOr<Checkout> CheckOut(Store& store, const FolderListing& listing,
                                  const FolderPlace& place, const Scope& scope,
                                  bool force, const Notify& note) {
  CheckoutPlan plan(store, place, note);
  RETURN_IF_ERROR(plan.Make(listing, scope, force));
  return plan.Carry();
}

}  // namespace stemma
