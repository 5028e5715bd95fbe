#include "versioning/exchange/export_git.h"

#include <set>

#include "absl/strings/ascii.h"
#include "absl/strings/str_replace.h"
#include "core/base/status.h"
#include "versioning/text/text.h"

namespace stemma {
namespace {

// git wants "Name <address>", and no such brackets elsewhere.
std::string GitPerson(const std::string& author) {
  const auto bare = [](const std::string& text) {
    return std::string(absl::StripAsciiWhitespace(
        absl::StrReplaceAll(text, {{"<", ""},
                                   {">", ""},
                                   {"\n", " "},
                                   {absl::string_view("\0", 1), ""}})));
  };
  const size_t open =
      author.ends_with('>') ? author.rfind('<') : std::string::npos;
  const std::string name = bare(author.substr(0, open));
  return absl::StrFormat(
      "%s <%s>", name.empty() ? "unknown" : name,
      open == std::string::npos ? "" : bare(author.substr(open)));
}

class GitExporter {
 public:
  GitExporter(Store& store, const Document& document, TextSink sink)
      : store_(store), document_(document), sink_(sink) {}

  absl::Status WriteCommit(const Version& version) {
    const Text text{.content = version.content};
    int64_t bytes = version.content.root.size.bytes;
    if (version.content.encoding != Encoding()) {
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
    RETURN_IF_ERROR(sink_(absl::StrFormat(
        "%scommit %s\nmark :%d\ncommitter %s %d +0000\ndata %d\n%s\n%s"
        "M 100644 inline \"%s\"\ndata %d\n",
        version.parent == 0 ? absl::StrFormat("reset %s\n", kMain) : "", kMain,
        version.number, GitPerson(stamp.author),
        std::max<int64_t>(0, stamp.unix_millis / 1000), message.size(), message,
        version.parent == 0 ? ""
                            : absl::StrFormat("from :%d\n", version.parent),
        absl::StrReplaceAll(document_.name, {{"\\", "\\\\"}, {"\"", "\\\""}}),
        bytes)));
    RETURN_IF_ERROR(StreamOriginal(store_.grammar(), text, sink_));
    tips_.erase(version.parent);
    tips_.insert(version.number);
    return sink_("\n");
  }

  absl::Status WriteNames() {
    RETURN_IF_ERROR(WriteName("heads", "main", document_.head));
    ASSIGN_OR_RETURN(const std::vector<Label> labels,
                     store_.catalog().ListLabels(document_));
    for (const Label& label : labels) {
      RETURN_IF_ERROR(WriteName(label.branch ? "heads" : "tags", label.name,
                                label.version));
    }
    while (!tips_.empty()) {
      const int64_t tip = *tips_.begin();
      RETURN_IF_ERROR(WriteName("heads", absl::StrFormat("fork-%d", tip), tip));
    }
    return absl::OkStatus();
  }

 private:
  static constexpr const char* kMain = "refs/heads/main";

  absl::Status WriteName(std::string_view kind, const std::string& name,
                         int64_t version) {
    std::string safe =
        absl::StrReplaceAll(name, {{"..", "__"}, {".lock", "_lock"}});
    for (char& letter : safe) {
      const bool at_edge = &letter == &safe.front() || &letter == &safe.back();
      if (std::string_view(" ^:?*\\/").find(letter) != std::string_view::npos ||
          (letter == '.' && at_edge)) {
        letter = '_';
      }
    }
    std::string reference = absl::StrFormat("refs/%s/%s", kind, safe);
    while (!references_.insert(reference).second) reference += '_';
    tips_.erase(version);
    return sink_(absl::StrFormat("reset %s\nfrom :%d\n", reference, version));
  }

  Store& store_;
  const Document& document_;
  TextSink sink_;
  std::set<int64_t> tips_;  // Versions that no child or name reaches yet.
  std::set<std::string> references_;
};

}  // namespace

absl::Status ExportGit(Store& store, const Document& document, TextSink sink,
                       const Progress& progress) {
  GitExporter exporter(store, document, sink);
  RETURN_IF_ERROR(sink("feature done\n"));
  for (int64_t number = 1; number <= document.versions; ++number) {
    ASSIGN_OR_RETURN(const Version version,
                     store.catalog().GetVersion(document, number));
    RETURN_IF_ERROR(exporter.WriteCommit(version));
    if (progress) {
      progress(static_cast<double>(number) /
               static_cast<double>(document.versions));
    }
  }
  RETURN_IF_ERROR(exporter.WriteNames());
  return sink("done\n");
}

}  // namespace stemma
