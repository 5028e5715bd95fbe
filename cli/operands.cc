#include "cli/operands.h"

#include "core/base/status.h"
#include "versioning/commit.h"
#include "versioning/revision.h"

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

// "CRLF" or "LF", going by the first line; empty if there is none.
absl::StatusOr<std::string> LineEnd(Grammar& grammar, const Symbol& root) {
  if (root.size.newlines == 0) return "";
  ASSIGN_OR_RETURN(const int64_t second_line, LineOffset(grammar, root, 1));
  if (second_line == 1) return "LF";
  ASSIGN_OR_RETURN(const char before, ByteAt(grammar, root, second_line - 2));
  return before == '\r' ? "CRLF" : "LF";
}

absl::Status NoteForms(Context& context, const TextPair& pair) {
  const Content& from = pair.from.content;
  const Content& to = pair.to.content;
  if (from.binary != to.binary) {
    context.Note(absl::StrFormat("%s is not UTF-8 text, so bytes are compared",
                                 from.binary ? pair.from.name : pair.to.name));
  }
  const std::string ignored = context.arguments().Get("--ignore");
  if (from.binary || to.binary || ignored.find("eol") != std::string::npos ||
      ignored.find("space") != std::string::npos) {
    return absl::OkStatus();
  }
  ASSIGN_OR_RETURN(const std::string old_end,
                   LineEnd(pair.store->grammar(), from.root));
  ASSIGN_OR_RETURN(const std::string new_end,
                   LineEnd(pair.store->grammar(), to.root));
  if (!old_end.empty() && !new_end.empty() && old_end != new_end) {
    context.Note(absl::StrFormat(
        "the line ends differ, and each CR counts: %s has %s, %s has %s; "
        "--ignore eol overlooks that",
        pair.from.name, old_end, pair.to.name, new_end));
  }
  return absl::OkStatus();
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
  RETURN_IF_ERROR(NoteForms(context, pair));
  return pair;
}

std::string DocumentNameFor(const Context& context, const std::string& file) {
  std::error_code error;
  const fs::path here = fs::current_path(error);
  const fs::path store = (here / context.StoreFolder()).lexically_normal();
  const bool rooted =
      store.filename() == ".stemma" && PathWithin(store.parent_path(), here);
  const fs::path path = (here / file).lexically_normal();
  return PathWithin(rooted ? store.parent_path() : here, path)
      .value_or(path.filename());
}

}  // namespace stemma
