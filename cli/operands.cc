#include "cli/operands.h"

#include "core/base/status.h"
#include "versioning/history/commit.h"
#include "versioning/text/forms.h"

namespace stemma {
namespace {

namespace fs = std::filesystem;

absl::StatusOr<Text> LoadFile(Context& context, Store& store,
                              const std::string& operand) {
  std::string_view name = operand;
  std::optional<Range> fragment;
  if (std::error_code error; !fs::exists(operand, error)) {
    ASSIGN_OR_RETURN(fragment, TakeFragment(name));
  }
  const std::string path(name);
  absl::StatusOr<std::string> bytes = context.ReadInput(path);
  if (absl::IsNotFound(bytes.status()) && path.find('/') == std::string::npos) {
    return WithHint(
        bytes.status(),
        absl::StrFormat("a stored version needs an @, as in %s@head", path));
  }
  RETURN_IF_ERROR(bytes.status());

  Content like;
  ASSIGN_OR_RETURN(const auto document, store.catalog().FindDocument(
                                            DocumentNameFor(context, path)));
  if (document) {
    ASSIGN_OR_RETURN(const Version head,
                     store.catalog().GetVersion(*document, document->head));
    like = head.content;
  }
  const std::optional<std::string> encoding =
      context.arguments().Find("--encoding");
  ASSIGN_OR_RETURN(const Decoded decoded,
                   WithContext(encoding ? Decode(*std::move(bytes), encoding)
                                        : DecodeLike(*std::move(bytes), like),
                               path));
  Text text = SpellText(store.grammar(), path, decoded);
  text.fragment = fragment;
  return text;
}

// The path from `folder` down to `path`, or nothing if it lies outside.
std::optional<fs::path> PathWithin(const fs::path& folder,
                                   const fs::path& path) {
  const fs::path relative = path.lexically_relative(folder);
  if (relative.empty() || *relative.begin() == "..") return std::nullopt;
  return relative;
}

}  // namespace

bool NamesFile(std::string_view operand) {
  return operand.find('@') == std::string_view::npos ||
         operand.starts_with('/') || operand.starts_with("./") ||
         operand.starts_with("../");
}

absl::StatusOr<Text> LoadText(Context& context, Store& store,
                              const std::string& operand) {
  if (NamesFile(operand)) return LoadFile(context, store, operand);
  ASSIGN_OR_RETURN(const Revision revision, Resolve(store, operand));
  return revision.AsText();
}

absl::StatusOr<Text> LoadVersionOrFile(Context& context, Store& store,
                                       const std::string& operand) {
  const absl::StatusOr<Revision> revision = Resolve(store, operand);
  if (revision.ok()) return revision->AsText();
  if (!absl::IsNotFound(revision.status()) || !NamesFile(operand)) {
    return revision.status();
  }
  absl::StatusOr<Text> file = LoadFile(context, store, operand);
  return absl::IsNotFound(file.status()) &&
                 operand.find('/') == std::string::npos
             ? revision.status()
             : file;
}

absl::StatusOr<TextPair> LoadTextPair(Context& context) {
  const std::string from = context.arguments().Get("A");
  const std::string to = context.arguments().Get("B");
  TextPair pair;
  ASSIGN_OR_RETURN(pair.store,
                   context.ReadStoreIf(!NamesFile(from) || !NamesFile(to)));
  ASSIGN_OR_RETURN(pair.from, LoadText(context, *pair.store, from));
  ASSIGN_OR_RETURN(pair.to, LoadText(context, *pair.store, to));
  return pair;
}

absl::StatusOr<Revision> ResolveFileOrVersion(Context& context, Store& store,
                                              const std::string& operand) {
  if (NamesFile(operand)) {
    absl::StatusOr<Revision> of_file =
        Resolve(store, DocumentNameFor(context, operand));
    if (!absl::IsNotFound(of_file.status())) return of_file;
  }
  return Resolve(store, operand);
}

absl::StatusOr<TextPair> LoadVersionAndItsFile(Context& context) {
  TextPair pair;
  ASSIGN_OR_RETURN(pair.store, context.ReadStore());
  ASSIGN_OR_RETURN(
      const Revision revision,
      ResolveFileOrVersion(context, *pair.store, context.arguments().Get("A")));
  RETURN_IF_ERROR(CheckWhole(revision));
  pair.from = revision.AsText();
  const std::string& name = revision.document.name;
  const fs::path file = WorkingFolder(context) / name;
  if (std::error_code error; !fs::exists(file, error)) {
    return WithHint(
        kNotFound("document \"%s\" has no file on disk", name),
        absl::StrFormat("name two sides, as in `stemma diff %s@1 %s@head`",
                        name, name));
  }
  ASSIGN_OR_RETURN(pair.to, LoadFile(context, *pair.store, file));
  pair.to.name = pair.to.path = name;
  return pair;
}

absl::Status NoteForms(Context& context, const TextPair& pair,
                       const Metric& metric) {
  const bool from_binary = pair.from.content.binary;
  if (from_binary != pair.to.content.binary) {
    context.Note(
        absl::StrFormat("%s is not UTF-8 text, so bytes are compared; "
                        "--encoding reads other text",
                        (from_binary ? pair.from : pair.to).name));
  }
  ASSIGN_OR_RETURN(const std::vector<std::string> notes,
                   CompareForms(pair.store->grammar(), pair.from, pair.to,
                                metric.reading()));
  for (const std::string& note : notes) context.Note(note);
  return absl::OkStatus();
}

fs::path WorkingFolder(const Context& context) {
  std::error_code error;
  const fs::path here = fs::current_path(error);
  const fs::path store = (here / context.StorePath()).lexically_normal();
  const bool rooted =
      store.filename() == ".stemma" && PathWithin(store.parent_path(), here);
  return rooted ? store.parent_path() : here;
}

std::string DocumentNameFor(const Context& context, const std::string& file) {
  std::error_code error;
  const fs::path path = (fs::current_path(error) / file).lexically_normal();
  return PathWithin(WorkingFolder(context), path).value_or(path.filename());
}

}  // namespace stemma
