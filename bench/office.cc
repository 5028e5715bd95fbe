// A word diff of two 100-page documents, beside that of their plain texts.
#include "absl/strings/str_format.h"
#include "bench/measure.h"
#include "bench/workspace.h"

namespace stemma {
namespace {

// The first policies that make 50,000 words, now and 20 commits earlier.
// Pictures become links, so that pandoc fetches nothing.
constexpr const char* kWriteDocuments = R"sh(mkdir office; cd office
touch old.md new.md
for file in $(git -C ../policy.git ls-files 'Policies/*.md'); do
  test "$(wc -w < new.md)" -lt 50000 || break
  git -C ../policy.git show "HEAD~20:$file" >> old.md || :
  git -C ../policy.git show "HEAD:$file" >> new.md
done
mkdir pandoc
for side in old new; do
  sed 's/!\[/[/g' $side.md | pandoc -f gfm-yaml_metadata_block -o pandoc/$side.docx
done
for format in docx odt; do
  soffice -env:UserInstallation="file://$PWD/profile" --headless \
    --convert-to $format --outdir $format pandoc/*.docx
done)sh";

void TimeDocuments(const Workspace& workspace, const std::string& label,
                   const std::string& folder, const std::string& extension) {
  const auto path = [&](const std::string& side, const std::string& ending) {
    return absl::StrFormat("office/%s/%s.%s", folder, side, ending);
  };
  for (const char* side : {"old", "new"}) {
    const std::string file = path(side, extension);
    workspace.Run(workspace.Stemma("office-store", {"commit", file}));
    workspace.folder().Write(path(side, "txt"),
                             workspace.Run(workspace.Stemma(
                                 "office-store", {"cat", "--text", file})));
  }
  const auto diff = [&](const std::string& ending) {
    return Words{STEMMA_PROGRAM,      "diff",     path("old", ending),
                 path("new", ending), "--format", "word"};
  };
  const auto hunks = [&](const std::string& ending) {
    const std::string all = workspace.Run(diff(ending));
    return all.substr(all.find("@@"));
  };
  Require(hunks(extension) == hunks("txt"), "the diff of " + label);
  const auto time = [&](const Words& words) {
    return Least([&] { return workspace.TimeProcess(words); });
  };
  const Words unzip = {"unzip", "-p", path("*", extension)};
  const double ours = time(diff(extension));
  const double plain = time(diff("txt"));
  const double unzipping = time(unzip);
  const auto kilobytes = [](const std::string& bytes) {
    return absl::StrFormat("%d KB", bytes.size() / 1000);
  };
  PrintRow({label, kilobytes(workspace.folder().Read(path("new", "txt"))),
            kilobytes(workspace.Run({"unzip", "-p", path("new", extension)})),
            Duration(ours), Duration(plain), Duration(unzipping),
            Ratio(ours / (plain + unzipping))});
}

}  // namespace

void BenchOffice(Workspace& workspace) {
  workspace.Clone("policy");
  workspace.Run({"sh", "-ec", kWriteDocuments});
  PrintTable("`diff --format word` of a 100-page document and its revision",
             {"File", "Its text", "Unpacked", "Time", "For the plain texts",
              "`unzip -p` of both", "Ours over their sum"});
  TimeDocuments(workspace, "`.docx` by pandoc", "pandoc", "docx");
  TimeDocuments(workspace, "`.docx` by LibreOffice", "docx", "docx");
  TimeDocuments(workspace, "`.odt` by LibreOffice", "odt", "odt");
}

}  // namespace stemma
