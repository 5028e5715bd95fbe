#include "versioning/history/revision.h"

#include <algorithm>
#include <filesystem>

#include "core/base/status.h"
#include "core/base/utf8.h"
#include "versioning/history/folder_history.h"
#include "versioning/text/suggest.h"
#include "versioning/text/time.h"

namespace stemma {
namespace {

constexpr size_t kMaxNameBytes = 4096;
constexpr size_t kNone = std::string_view::npos;

bool IsNumber(std::string_view text) {
  return !text.empty() && text.find_first_not_of("0123456789") == kNone;
}

bool LooksLikeDate(std::string_view text) {
  return text.size() == 10 && text[4] == '-' && text[7] == '-' &&
         text.find_first_not_of("0123456789-") == kNone;
}

absl::Status CheckName(std::string_view name, std::string_view kind) {
  if (name.empty()) return kInvalid("a %s name cannot be empty", kind);
  if (name.size() > kMaxNameBytes) {
    return kInvalid("a %s name cannot be longer than %d bytes", kind,
                    kMaxNameBytes);
  }
  const auto is_control = [](uint8_t byte) {
    return byte < 0x20 || byte == 0x7F;
  };
  if (!IsText(name) || std::any_of(name.begin(), name.end(), is_control)) {
    return kInvalid(
        "a %s name must be UTF-8 without control characters, unlike \"%s\"",
        kind, name);
  }
  return absl::OkStatus();
}

absl::Status NoSuchVersion(const Document& document, std::string_view what) {
  return WithHint(
      kNotFound("document \"%s\" has no %s", document.name, what),
      absl::StrFormat("`stemma log %s` lists its versions", document.name));
}

absl::StatusOr<Version> HeadAsOf(Store& store, const Document& document,
                                 std::string_view day) {
  const std::optional<int64_t> start = ParseTime(day);
  if (!start) return kInvalid("%s is not a date", day);
  for (int64_t number = document.head; number != 0;) {
    ASSIGN_OR_RETURN(Version version,
                     store.catalog().GetVersion(document, number));
    if (version.stamp.unix_millis < *start + kMillisPerDay) return version;
    number = version.parent;
  }
  return NoSuchVersion(document, absl::StrFormat("version as of %s", day));
}

absl::StatusOr<std::optional<Label>> FindLabel(Store& store,
                                               const Document& document,
                                               std::string_view name) {
  ASSIGN_OR_RETURN(std::optional<Label> exact,
                   store.catalog().FindLabel(document, name));
  if (exact) return exact;
  ASSIGN_OR_RETURN(const std::vector<Label> all,
                   store.catalog().ListLabels(document));
  for (const Label& label : all) {
    if (SameButForForm(label.name, name)) return label;
  }
  return FindFolderLabel(store, document, name);
}

absl::StatusOr<Revision> FindBase(Store& store, const Document& document,
                                  std::string_view which) {
  Revision revision{document};
  if (LooksLikeDate(which)) {
    ASSIGN_OR_RETURN(revision.version, HeadAsOf(store, document, which));
    return revision;
  }
  int64_t number = document.head;
  if (IsNumber(which)) {
    number = ParseCount(which).value_or(0);
    if (number < 1 || number > document.versions) {
      return NoSuchVersion(document, absl::StrFormat("version %s", which));
    }
  } else if (which != "head") {
    ASSIGN_OR_RETURN(const auto label, FindLabel(store, document, which));
    if (!label) {
      return NoSuchVersion(
          document, absl::StrFormat("version, tag or branch \"%s\"", which));
    }
    number = label->version;
    if (label->branch) revision.branch = label->name;
  }
  ASSIGN_OR_RETURN(revision.version,
                   store.catalog().GetVersion(document, number));
  if (revision.version.dropped) {
    return NoSuchVersion(document,
                         absl::StrFormat("version %d: it was dropped", number));
  }
  return revision;
}

// Takes the name off `which`, and leaves the steps. Git's spellings give way to
// a tag or a branch that is called "HEAD", or has a "^" in its name.
absl::StatusOr<std::string_view> TakeBaseName(Store& store,
                                              const Document& document,
                                              std::string_view& which) {
  std::string_view name = which.substr(0, which.find('~'));
  std::optional<Label> label;
  while (name == "HEAD" || name.find('^') != kNone) {
    ASSIGN_OR_RETURN(label, FindLabel(store, document, name));
    if (label || name == "HEAD") break;
    name = name.substr(0, name.rfind('^'));
  }
  which.remove_prefix(name.size());
  return name == "HEAD" && !label ? "head" : name;
}

// Takes one step off `steps`: "~N" is N first parents back, and "^N" is parent
// number N. Returns false if there is no such version.
absl::StatusOr<bool> TakeStep(Store& store, std::string_view& steps,
                              Revision& revision) {
  const bool back = steps[0] == '~';
  const std::string_view digits =
      steps.substr(0, steps.find_first_of("~^", 1)).substr(1);
  steps.remove_prefix(1 + digits.size());
  ASSIGN_OR_RETURN(const int64_t count,
                   ParseCount(digits.empty() ? "1" : digits));
  const int64_t nth = back ? 1 : count;
  for (int64_t left = back ? count : 1; left > 0 && nth > 0; --left) {
    const std::vector<int64_t> parents = revision.version.Parents();
    if (nth > std::ssize(parents)) return false;
    ASSIGN_OR_RETURN(
        revision.version,
        store.catalog().GetVersion(revision.document, parents[nth - 1]));
  }
  revision.branch.clear();
  return true;
}

absl::StatusOr<Revision> FindVersion(Store& store, const Document& document,
                                     std::string_view which) {
  std::string_view steps = which;
  ASSIGN_OR_RETURN(const std::string_view name,
                   TakeBaseName(store, document, steps));
  ASSIGN_OR_RETURN(Revision revision, FindBase(store, document, name));
  while (!steps.empty()) {
    ASSIGN_OR_RETURN(const bool found,
                     WithContext(TakeStep(store, steps, revision), which));
    if (!found) {
      return NoSuchVersion(document, absl::StrFormat("version %s", which));
    }
  }
  return revision;
}

// The document that one of the last few snapshots had at `path`.
absl::StatusOr<std::optional<Document>> FindRenamed(Store& store,
                                                    std::string_view path) {
  constexpr int kMostSnapshots = 64;
  Snapshots& snapshots = store.snapshots();
  ASSIGN_OR_RETURN(const FolderState state, snapshots.State());
  int64_t number = state.head;
  for (int i = 0; i < kMostSnapshots && number != 0; ++i) {
    ASSIGN_OR_RETURN(const auto entry, snapshots.Find(number, path));
    if (entry) return store.catalog().FindDocumentById(entry->document);
    ASSIGN_OR_RETURN(const Snapshot snapshot, snapshots.Get(number));
    number = snapshot.parent();
  }
  return std::nullopt;
}

// A name may itself hold an "@", as in "logo@2x.svg"; that reading is tried
// last.
absl::StatusOr<Revision> ResolveWhole(Store& store, std::string_view operand) {
  if (operand.starts_with(".@") && !IsSnapshotName(operand)) {
    return ResolveInSnapshot(store, operand);
  }
  const size_t at = operand.rfind('@');
  absl::StatusOr<Revision> revision = kNotFound("no version");
  if (at != kNone) {
    const absl::StatusOr<Document> document =
        FindDocument(store, operand.substr(0, at));
    revision = document.ok()
                   ? FindVersion(store, *document, operand.substr(at + 1))
                   : document.status();
  }
  if (!absl::IsNotFound(revision.status())) return revision;
  const absl::StatusOr<Document> document = FindDocument(store, operand);
  if (document.ok()) return FindBase(store, *document, "head");
  // As in git's HEAD~1:notes.md.
  if (operand.find(':') != kNone &&
      operand.substr(0, operand.find_first_of("~^:")) == "HEAD") {
    return ResolveInSnapshot(store, ".@" + std::string(operand));
  }
  return at == kNone ? document.status() : revision;
}

}  // namespace

std::string Revision::Name() const {
  return absl::StrFormat("%s@%d", document.name, version.number);
}

absl::StatusOr<Document> FindDocument(Store& store, std::string_view name) {
  ASSIGN_OR_RETURN(std::optional<Document> document,
                   store.catalog().FindDocument(name));
  if (document) return *std::move(document);
  const std::string path =
      (std::filesystem::path(store.current_folder()) / name).lexically_normal();
  if (path != name) {
    ASSIGN_OR_RETURN(document, store.catalog().FindDocument(path));
    if (document) return *std::move(document);
  }
  if (name == ".") {
    return WithHint(
        kNotFound("\".\" is the whole folder, and a document is needed here"),
        "name one, as in DOC@3, or .@2:DOC for a file of a snapshot");
  }
  ASSIGN_OR_RETURN(const std::vector<Document> all,
                   store.catalog().ListDocuments());
  std::vector<std::string> names;
  names.reserve(all.size());
  for (const Document& other : all) {
    if (SameButForForm(other.name, name) ||
        (path != name && SameButForForm(other.name, path))) {
      return other;
    }
    names.push_back(other.name);
  }
  ASSIGN_OR_RETURN(document, FindRenamed(store, path));
  if (document) {
    return WithHint(kNotFound("there is no document \"%s\"", name),
                    absl::StrFormat("it is now \"%s\"", document->name));
  }
  const std::optional<std::string> meant = Suggest(name, names);
  return WithHint(kNotFound("there is no document \"%s\"", name),
                  meant ? absl::StrFormat("did you mean \"%s\"?", *meant)
                        : "`stemma ls` lists the documents");
}

absl::StatusOr<std::optional<Range>> TakeFragment(std::string_view& operand) {
  const size_t open = operand.rfind('[');
  if (!operand.ends_with(']') || open == kNone ||
      operand.find(':', open) == kNone) {
    return std::nullopt;
  }
  ASSIGN_OR_RETURN(const Range range,
                   WithContext(ParseRange(operand.substr(
                                   open + 1, operand.size() - open - 2)),
                               operand));
  operand = operand.substr(0, open);
  return range;
}

absl::StatusOr<Revision> Resolve(Store& store, std::string_view operand) {
  ASSIGN_OR_RETURN(const std::optional<Range> fragment, TakeFragment(operand));
  ASSIGN_OR_RETURN(Revision revision, ResolveWhole(store, operand));
  revision.fragment = fragment;
  return revision;
}

absl::StatusOr<Revision> ResolveNear(Store& store, const Document& document,
                                     std::string_view operand) {
  if (operand.find('@') != kNone) return Resolve(store, operand);
  absl::StatusOr<Revision> near =
      Resolve(store, absl::StrFormat("%s@%s", document.name, operand));
  if (!absl::IsNotFound(near.status())) return near;
  absl::StatusOr<Revision> other = Resolve(store, operand);
  return other.ok() ? other : near;
}

absl::Status CheckWhole(const Revision& revision) {
  if (!revision.fragment) return absl::OkStatus();
  return kInvalid("a whole version is needed here, not a fragment of %s",
                  revision.Name());
}

absl::Status CheckDocumentName(std::string_view name) {
  RETURN_IF_ERROR(CheckName(name, "document"));
  const std::string path = absl::StrFormat("/%s/", name);
  std::string_view bare = name;
  if (name == "-" || path.find("//") != kNone || path.find("/./") != kNone ||
      path.find("/../") != kNone || !TakeFragment(bare).ok() || bare != name) {
    return WithHint(
        kInvalid(
            "\"%s\" cannot name a document: it reads as a file or a fragment",
            name),
        "choose a name with --doc");
  }
  return absl::OkStatus();
}

absl::Status CheckLabelName(std::string_view name) {
  RETURN_IF_ERROR(CheckName(name, "tag or branch"));
  if (name == "head" || IsNumber(name) || LooksLikeDate(name) ||
      name.find_first_of("@~[]") != kNone) {
    return kInvalid(
        "\"%s\" cannot name a tag or branch: it must not be a number, a date "
        "or \"head\", nor hold any of @ ~ [ ]",
        name);
  }
  return absl::OkStatus();
}

}  // namespace stemma
