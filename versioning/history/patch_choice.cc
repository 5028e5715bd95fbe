#include "versioning/history/patch_choice.h"

#include <algorithm>
#include <map>
#include <optional>
#include <set>

#include "absl/strings/str_join.h"
#include "core/base/status.h"
#include "versioning/text/text.h"

namespace stemma {
namespace {

using FileKind = FilePatch::Kind;
using FilePatches = std::vector<const FilePatch*>;

// How far a name in a patch is from the document's; 0 if they are the same. A
// name that holds all of the document's comes before one that holds a part.
std::optional<int64_t> NameRank(const std::string& name,
                                const std::string& document) {
  constexpr int64_t kPartial = int64_t{1} << 32;
  const int64_t extra = std::count(name.begin(), name.end(), '/') -
                        std::count(document.begin(), document.end(), '/');
  if (name == document || name.ends_with("/" + document)) return extra;
  if (!name.empty() && document.ends_with("/" + name)) return kPartial - extra;
  return std::nullopt;
}

// The patch's name for the document, or an empty string.
absl::StatusOr<std::string> NameInPatch(const Patch& patch,
                                        const std::string& document) {
  std::map<int64_t, std::set<std::string>> ranked;
  for (const FilePatch& file : patch.files) {
    const std::optional<int64_t> before = NameRank(file.old_name, document);
    const std::optional<int64_t> after = NameRank(file.new_name, document);
    if (before) ranked[*before].insert(file.old_name);
    // A move between folders is still one file.
    if (after && after != before) ranked[*after].insert(file.new_name);
  }
  if (ranked.empty()) return "";
  const std::set<std::string>& best = ranked.begin()->second;
  if (best.size() == 1) return *best.begin();
  return kInvalid(
      R"(the patch changes "%s" and "%s", and either could be "%s")",
      *best.begin(), *std::next(best.begin()), document);
}

// Links each entry of a patch to the one whose result it starts from.
class FileTrails {
 public:
  FileTrails(const Patch& patch, std::string name)
      : name_(std::move(name)), aliases_{name_} {
    for (const FilePatch& file : patch.files) Add(file);
  }

  // What makes the file that has the name in the end, or else that had it last.
  absl::StatusOr<FilePatches> Follow() const {
    const auto live = holders_.find(name_);
    const std::optional<size_t> last =
        live == holders_.end() ? last_holder_ : live->second;
    if (!last) return FilePatches();
    size_t first = *last;
    while (steps_[first].previous) first = *steps_[first].previous;
    FilePatches files;
    if (original_ && original_ != first) {
      if (steps_[first].file->kind != FileKind::kCreate) {
        return kInvalid(
            R"(line %d: the patch puts "%s" in the place of "%s", and does )"
            "not hold its text",
            steps_[first].file->line, steps_[first].file->old_name, name_);
      }
      // The file that made way must still be the one that the patch expects.
      files = Trail(LastOf(*original_));
    }
    const FilePatches own = Trail(LastOf(*last));
    files.insert(files.end(), own.begin(), own.end());
    return files;
  }

 private:
  struct Step {
    const FilePatch* file;
    std::optional<size_t> previous;
    std::optional<size_t> next;  // Not a copy.
  };

  // `diff f f.new` changes f, and a later `diff f.new f.newer` goes on with it.
  std::pair<std::string, std::string> NamesOf(const FilePatch& file) {
    if (file.old_name.empty()) return {name_, name_};
    if (file.kind == FileKind::kChange && file.old_name != file.new_name) {
      if (aliases_.contains(file.old_name)) {
        aliases_.insert(file.new_name);
        return {name_, name_};
      }
      if (file.new_name == name_ && !holders_.contains(file.old_name)) {
        return {name_, name_};
      }
    }
    return {file.old_name, file.new_name};
  }

  std::optional<size_t> SourceOf(const FilePatch& file,
                                 const std::string& name) const {
    if (file.kind == FileKind::kCreate) return std::nullopt;
    // Copies and renames start from the files as their commit found them. Diffs
    // that were merely joined show no commits, and there a rename follows on.
    const bool from_parent = file.kind == FileKind::kCopy ||
                             (file.kind == FileKind::kRename && commit_ != 0);
    if (const auto earlier = before_commit_.find(name);
        from_parent && earlier != before_commit_.end()) {
      return earlier->second;
    }
    return HolderOf(name);
  }

  std::optional<size_t> HolderOf(const std::string& name) const {
    const auto holder = holders_.find(name);
    if (holder == holders_.end()) return std::nullopt;
    return holder->second;
  }

  void Add(const FilePatch& file) {
    if (std::exchange(commit_, file.commit) != file.commit) {
      before_commit_.clear();
    }
    const auto [from, to] = NamesOf(file);
    const size_t index = steps_.size();
    const std::optional<size_t> source = SourceOf(file, from);
    steps_.push_back({&file, source});
    if (file.kind == FileKind::kCreate && to == name_ && HolderOf(to) &&
        steps_[*HolderOf(to)].file->kind != FileKind::kDelete) {
      steps_.back().previous = HolderOf(to);  // Which then fails to be empty.
    }
    before_commit_.emplace(from, HolderOf(from));
    before_commit_.emplace(to, HolderOf(to));
    if (file.kind != FileKind::kCopy && file.kind != FileKind::kCreate) {
      if (source) steps_[*source].next = index;
      if (from == name_) last_holder_ = index;
      if (from == name_ && !source && !original_) original_ = index;
      if (HolderOf(from) == source) holders_.erase(from);
    }
    holders_[to] = index;
  }

  size_t LastOf(size_t index) const {
    while (steps_[index].next) index = *steps_[index].next;
    return index;
  }

  FilePatches Trail(size_t last) const {
    FilePatches files;
    for (std::optional<size_t> at = last; at; at = steps_[*at].previous) {
      files.push_back(steps_[*at].file);
    }
    std::reverse(files.begin(), files.end());
    return files;
  }

  const std::string name_;
  std::set<std::string> aliases_;
  std::vector<Step> steps_;
  std::map<std::string, size_t> holders_;  // The last step to each name.
  // Those that the current commit has changed, as it found them.
  std::map<std::string, std::optional<size_t>> before_commit_;
  int64_t commit_ = 0;
  std::optional<size_t> original_;     // The first step from the name,
  std::optional<size_t> last_holder_;  // and the last.
};

// The names of the entries that are not among `chosen`.
std::set<std::string> OtherNames(const Patch& patch,
                                 const FilePatches& chosen) {
  const std::set<const FilePatch*> own(chosen.begin(), chosen.end());
  std::set<std::string> names;
  for (const FilePatch& file : patch.files) {
    if (!own.contains(&file)) names.insert(file.new_name);
  }
  return names;
}

std::string SomeNames(const std::set<std::string>& names) {
  constexpr int64_t kShown = 3;
  const auto end =
      std::next(names.begin(), std::min(kShown, std::ssize(names)));
  return '"' + absl::StrJoin(names.begin(), end, "\", \"") +
         (end == names.end() ? "\"" : "\" and more");
}

// All of the patch, if it is about one file that could have any name.
FilePatches OnlyFile(const Patch& patch) {
  const FilePatch& first = patch.files.front();
  if (std::any_of(patch.files.begin(), patch.files.end(), [](const auto& file) {
        return file.from_git && file.kind != FileKind::kChange &&
               file.kind != FileKind::kRename;
      })) {
    return {};
  }
  for (const std::string& name : {first.old_name, first.new_name}) {
    absl::StatusOr<FilePatches> files = FileTrails(patch, name).Follow();
    if (files.ok() && files->size() == patch.files.size()) return *files;
  }
  return {};
}

absl::Status NoneIsNamed(const Patch& patch, const std::string& document) {
  const std::set<std::string> names = OtherNames(patch, {});
  for (const FilePatch& file : patch.files) {
    if (!file.old_name.empty() || file.obstacle.ok()) continue;
    return WithContext(file.obstacle, absl::StrFormat("line %d", file.line));
  }
  return WithHint(kInvalid("the patch changes %s, and none is named \"%s\"",
                           Counted(std::ssize(names), "file"), document),
                  "it changes " + SomeNames(names));
}

void AddChoiceNotes(const Patch& patch, const std::string& document,
                    ChosenChanges& chosen) {
  const FilePatch& last = *chosen.files.back();
  const bool named = std::any_of(
      chosen.files.begin(), chosen.files.end(), [&](const FilePatch* file) {
        return file->old_name == document || file->new_name == document;
      });
  if (!named && !last.new_name.empty() && last.old_name == last.new_name) {
    chosen.notes.push_back(absl::StrFormat(
        R"(the patch of "%s" was applied to "%s")", last.new_name, document));
  }
  for (const FilePatch* file : chosen.files) {
    if (file->kind != FileKind::kRename || file->new_name == document) continue;
    chosen.notes.push_back(absl::StrFormat(
        R"(the patch renames "%s" to "%s"; the document keeps its name)",
        file->old_name, file->new_name));
  }
  if (last.kind == FileKind::kDelete) {
    chosen.notes.emplace_back(
        "the patch deletes the file, so the document's text is empty");
  }
  if (const std::set<std::string> others = OtherNames(patch, chosen.files);
      !others.empty()) {
    chosen.notes.push_back("left out: the changes to " + SomeNames(others));
  }
  if (!patch.quoted.empty()) {
    chosen.notes.push_back(
        absl::StrFormat("left out: the diff that a message quotes at line %d",
                        patch.quoted[0]));
  }
}

}  // namespace

absl::StatusOr<ChosenChanges> ChooseChanges(
    const Patch& patch, absl::Span<const std::string> names) {
  ChosenChanges chosen;
  for (const std::string& document : names) {
    ASSIGN_OR_RETURN(const std::string name, NameInPatch(patch, document));
    if (name.empty()) continue;
    ASSIGN_OR_RETURN(chosen.files, FileTrails(patch, name).Follow());
    if (!chosen.files.empty()) break;
  }
  if (chosen.files.empty()) chosen.files = OnlyFile(patch);
  if (chosen.files.empty()) return NoneIsNamed(patch, names.front());
  for (const FilePatch* file : chosen.files) {
    if (file->obstacle.ok()) continue;
    return WithContext(file->obstacle, absl::StrFormat("line %d", file->line));
  }
  AddChoiceNotes(patch, names.front(), chosen);
  return chosen;
}

}  // namespace stemma
