// Loading the texts that requests name.
#include "core/base/utf8.h"
#include "versioning/history/commit.h"
#include "versioning/service/service.h"
#include "versioning/text/forms.h"

namespace stemma {

namespace fs = std::filesystem;

namespace {

fs::path FullPath(const fs::path& path) {
  std::error_code error;
  const fs::path full = (fs::current_path(error) / path).lexically_normal();
  return full.has_filename() ? full : full.parent_path();
}

}  // namespace

std::optional<std::string> PathInFolder(const fs::path& working_folder,
                                        const fs::path& path) {
  const fs::path relative = FullPath(path).lexically_relative(working_folder);
  if (relative.empty() || *relative.begin() == "..") return std::nullopt;
  return relative == "." ? "" : relative.string();
}

std::string DocumentNameFor(const fs::path& working_folder,
                            const std::string& file) {
  return PathInFolder(working_folder, file).value_or(FullPath(file).filename());
}

absl::StatusOr<Text> Service::LoadFile(Store& store, const Operand& operand) {
  std::string_view name = operand.name;
  std::optional<Range> fragment;
  if (std::error_code error; !fs::exists(name, error)) {
    ASSIGN_OR_RETURN(fragment, TakeFragment(name));
  }
  const std::string path(name);
  absl::StatusOr<std::string> bytes = client_.read_file(path);
  if (absl::IsNotFound(bytes.status()) && path.find('/') == std::string::npos) {
    return WithHint(
        bytes.status(),
        absl::StrFormat("a stored version needs an @, as in %s@head", path));
  }
  RETURN_IF_ERROR(bytes.status());

  Version head;
  ASSIGN_OR_RETURN(const auto document,
                   store.catalog().FindDocument(
                       DocumentNameFor(client_.working_folder, path)));
  if (document) {
    ASSIGN_OR_RETURN(head,
                     store.catalog().GetVersion(*document, document->head));
  }
  ASSIGN_OR_RETURN(
      const Decoded decoded,
      WithContext(operand.encoding
                      ? Decode(*std::move(bytes), operand.encoding)
                      : DecodeLike(*std::move(bytes), head.content),
                  path));
  Text text = SpellText(store.grammar(), path, decoded);
  text.fragment = fragment;
  return text;
}

absl::StatusOr<Text> Service::Load(Store& store, const Operand& operand) {
  const auto& [name, kind, encoding] = operand;
  if (kind == Operand::Kind::kText) {
    return SpellText(store.grammar(), "the pattern", {name, !IsText(name)});
  }
  if (kind == Operand::Kind::kFile) return LoadFile(store, operand);
  const absl::StatusOr<Revision> revision = Resolve(store, name);
  if (revision.ok()) return revision->AsText();
  if (kind == Operand::Kind::kVersion || !absl::IsNotFound(revision.status())) {
    return revision.status();
  }
  absl::StatusOr<Text> file = LoadFile(store, operand);
  return absl::IsNotFound(file.status()) && name.find('/') == std::string::npos
             ? revision.status()
             : file;
}

// A file's path stands for the head of its document.
absl::StatusOr<Revision> Service::ResolveFileOrVersion(Store& store,
                                                       const Operand& operand) {
  if (operand.kind != Operand::Kind::kVersion) {
    absl::StatusOr<Revision> of_file =
        Resolve(store, DocumentNameFor(client_.working_folder, operand.name));
    if (!absl::IsNotFound(of_file.status())) return of_file;
  }
  return Resolve(store, operand.name);
}

absl::StatusOr<Service::TextPair> Service::LoadPair(
    const OperandPair& operands, const CompareSettings& settings) {
  const auto& [first, second] = operands;
  ASSIGN_OR_RETURN(Store * store,
                   OpenStore(!second || first.stored() || second->stored()));
  if (second) {
    ASSIGN_OR_RETURN(const Text from, Load(*store, first));
    ASSIGN_OR_RETURN(const Text to, Load(*store, *second));
    return TextPair{Compare(*store, settings, Pairs::kOne), from, to};
  }
  ASSIGN_OR_RETURN(const Revision from, ResolveFileOrVersion(*store, first));
  RETURN_IF_ERROR(CheckWhole(from));
  const std::string& name = from.document.name;
  const fs::path file = client_.working_folder / name;
  if (std::error_code error; !fs::exists(file, error)) {
    return WithHint(
        kNotFound("document \"%s\" has no file on disk", name),
        absl::StrFormat("name two sides, as in `stemma diff %s@1 %s@head`",
                        name, name));
  }
  ASSIGN_OR_RETURN(
      Text to, LoadFile(*store, {.name = file, .encoding = first.encoding}));
  to.name = to.path = name;
  return TextPair{Compare(*store, settings, Pairs::kOne), from.AsText(), to};
}

absl::Status Service::NoteForms(const TextPair& pair) {
  if (!client_.notify) return absl::OkStatus();
  const auto& [comparator, from, to] = pair;
  if (from.content.binary != to.content.binary) {
    Note((from.content.binary ? from : to).name +
         " is not UTF-8 text, so bytes are compared; --encoding reads other "
         "text");
  }
  ASSIGN_OR_RETURN(const std::vector<std::string> notes,
                   CompareForms(comparator.store().grammar(), from, to,
                                comparator.metric().reading()));
  for (const std::string& note : notes) Note(note);
  return absl::OkStatus();
}

}  // namespace stemma
