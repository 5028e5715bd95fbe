// Word and OpenDocument files, beside pandoc's and LibreOffice's reading of
// them.
#include <cstdlib>
#include <filesystem>

#include "absl/strings/ascii.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_replace.h"
#include "tests/support/cli.h"
#include "tests/support/drafts.h"

namespace stemma {
namespace {

using testing::HasSubstr;

class OfficePeersTest : public CliTest {
 protected:
  void SetUp() override {
    if (folder_.Shell("command -v pandoc && command -v soffice").status != 0) {
      GTEST_SKIP() << "pandoc or LibreOffice is not installed";
    }
  }

  void Convert(const std::string& files, const std::string& format,
               const std::string& folder) const {
    Shell(absl::StrFormat(
        "soffice -env:UserInstallation=\"file://$PWD/profile\" --headless "
        "--convert-to '%s' --outdir %s %s",
        format, folder, files));
  }

  std::string OurText(const std::string& file) const {
    Ok({"commit", file});
    return Ok({"cat", "--text", file});
  }

  // Only the paragraphs, with the notes last, and without numbers or rules.
  std::string PandocText(const std::string& file,
                         const std::string& changes = "accept") const {
    folder_.Write("text.lua", R"(function Pandoc(document)
  local notes = {}
  local function say(block) io.write(pandoc.utils.stringify(block), "\n\n") end
  local saying = {Para = say, Plain = say, Header = say, traverse = "topdown"}
  document:walk({Note = function(note) table.insert(notes, note) return {} end})
      .blocks:walk(saying)
  for _, note in ipairs(notes) do note.content:walk(saying) end
  io.flush()
  return pandoc.Pandoc({})
end)");
    return Shell("pandoc -t plain -L text.lua --track-changes=" + changes +
                 " " + file);
  }

  static std::string WordsOnly(const std::string& text) {
    return WordsByParagraph(absl::StrReplaceAll(text, {{"\n", " "}}));
  }

  void CheckRedline(const std::string& from, const std::string& to,
                    const std::string& old_text, const std::string& new_text) {
    const std::string name = absl::StrFormat("r%d", new_texts_.size());
    Ok({"diff", from, to, "--format", "docx", "-o", name + ".docx"});
    EXPECT_EQ(WordsByParagraph(PandocText(name + ".docx", "accept")),
              WordsByParagraph(new_text));
    EXPECT_EQ(WordsByParagraph(PandocText(name + ".docx", "reject")),
              WordsByParagraph(old_text));
    new_texts_.emplace_back(name, new_text);
  }

  // It keeps the changes tracked, and our reader then accepts them.
  void CheckThatLibreOfficeOpensTheRedlines() const {
    Convert("r[0-9]*.docx", "odt", "opened");
    for (const auto& [name, text] : new_texts_) {
      EXPECT_EQ(WordsOnly(OurText("opened/" + name + ".odt")), WordsOnly(text))
          << name;
    }
  }

  // Copies them here. There are none without $STEMMA_DATA.
  Words RealFiles() const {
    Words names;
    const char* data = std::getenv("STEMMA_DATA");
    if (data == nullptr || *data == '\0') return names;
    for (const auto& file : std::filesystem::directory_iterator(
             std::filesystem::path(data) / "docx")) {
      if (file.path().extension() != ".docx") continue;
      names.push_back(file.path().filename());
      std::filesystem::copy(file, folder_.path());
    }
    std::ranges::sort(names);
    return names;
  }

  std::vector<std::pair<std::string, std::string>> new_texts_;
};

TEST_F(OfficePeersTest, RandomRedlinesAreAcceptedAndRejected) {
  for (int seed = 0; seed < Seeds(12); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    std::string from;
    std::string to;
    for (int part = 0; part < 5; ++part) {
      const Draft draft = RandomDraft(random, random.Skewed(150));
      const std::string between = part == 0 ? "" : "\nSection\n\n";
      from += between + DraftText(draft);
      to += between + DraftText(Revised(random, draft));
    }
    folder_.Write("from", from);
    folder_.Write("to", to);
    CheckRedline("from", "to", from, to);
  }
  CheckThatLibreOfficeOpensTheRedlines();
}

TEST_F(OfficePeersTest, RedlinesOfRealFilesAreAcceptedAndRejected) {
  const std::string licences = "/usr/share/common-licenses/";
  for (const auto& [from, to] :
       {std::pair("GFDL-1.2", "GFDL-1.3"), {"GPL-2", "GPL-3"}}) {
    if (!std::filesystem::exists(licences + from)) continue;
    CheckRedline(licences + from, licences + to,
                 Shell("cat " + licences + from),
                 Shell("cat " + licences + to));
  }
  const Words files = RealFiles();
  for (size_t i = 0; i < files.size(); ++i) {
    const std::string& next = files[(i + 1) % files.size()];
    CheckRedline(files[i], next, OurText(files[i]), OurText(next));
  }
  if (new_texts_.empty()) GTEST_SKIP() << "STEMMA_DATA is not set";
  CheckThatLibreOfficeOpensTheRedlines();
}

TEST_F(OfficePeersTest, RealFilesReadAsInPandocAndLibreOffice) {
  const Words files = RealFiles();
  if (files.empty()) GTEST_SKIP() << "STEMMA_DATA is not set";
  Convert("*.docx", "odt", "saved");
  for (const std::string& file : files) {
    SCOPED_TRACE(file);
    const std::string text = OurText(file);
    const std::string stem = std::filesystem::path(file).stem();
    EXPECT_EQ(WordsOnly(OurText("saved/" + stem + ".odt")), WordsOnly(text));
    // Pandoc reads neither of these.
    if (file == "text-box.docx") {
      EXPECT_EQ(text, "Datum plane\n");
    } else if (file == "strict-format.docx") {
      EXPECT_EQ(text, "Test\n");
    } else {
      EXPECT_EQ(WordsOnly(PandocText(file)), WordsOnly(text));
    }
  }
}

// Markdown with headings, emphasis, lists, tables and notes.
std::string RandomMarkdown(Random& random) {
  const auto words = [&] {
    std::string text = "w";
    for (int64_t count = random.Between(1, 12); count > 0; --count) {
      const std::string mark = random.Pick({"", "", "", "*", "**"});
      absl::StrAppendFormat(
          &text, "%s%s%s%s", random.Pick({" ", " ", "x"}), mark,
          Utf8(random.Text(U"abcé契", random.Between(1, 6))), mark);
    }
    return text;
  };
  std::string markdown;
  for (int block = 0; block < 30; ++block) {
    std::string form = random.Pick(
        {"@", "@ \\< \\& @", "# @", "- @\n- @", "1. @\n2. @", "> @", "@^[@] @",
         "@\\\n@", "[@](#a)", "| @ | @ |\n| - | - |\n| @ | @ |"});
    for (const char byte : form) {
      markdown += byte == '@' ? words() : std::string(1, byte);
    }
    markdown += "\n\n";
  }
  return markdown;
}

TEST_F(OfficePeersTest, RandomFilesOfBothProgramsReadAsInPandoc) {
  Words expected;
  for (int seed = 0; seed < Seeds(4); ++seed) {
    Random random(seed);
    folder_.Write("source.md", RandomMarkdown(random));
    Shell(absl::StrFormat(
        "pandoc source.md -o %d.docx; pandoc source.md -o %d.odt", seed, seed));
    expected.push_back(WordsOnly(PandocText(absl::StrFormat("%d.docx", seed))));
  }
  Convert("*.docx", "odt", "saved");
  Convert("*.odt", "docx", "saved");
  Convert("*.odt", "txt:Text (encoded):UTF8", "saved");
  for (size_t seed = 0; seed < expected.size(); ++seed) {
    const std::string name = std::to_string(seed);
    for (const std::string& file :
         {name + ".docx", name + ".odt", "saved/" + name + ".docx",
          "saved/" + name + ".odt"}) {
      EXPECT_EQ(WordsOnly(OurText(file)), expected[seed]) << file;
    }
    // LibreOffice's own text lacks the notes, and has numbers and bullets.
    const auto letters = [](std::string text) {
      text = absl::StrReplaceAll(text, {{"•", ""}, {"\uFEFF", ""}});
      std::erase_if(text, [](uint8_t byte) {
        return byte < 0x80 && !absl::ascii_isalpha(byte);
      });
      return text;
    };
    const std::string body = letters(folder_.Read("saved/" + name + ".txt"));
    EXPECT_GT(2 * body.size(), letters(expected[seed]).size());
    EXPECT_THAT(letters(expected[seed]), testing::StartsWith(body));
  }
}

TEST_F(OfficePeersTest, AnOldWordFileGetsAConverterThatWorks) {
  Shell("echo Dear tenant | pandoc -o letter.odt");
  Convert("letter.odt", "doc", ".");
  EXPECT_THAT(Stemma({"search", "tenant", "letter.doc"}).err,
              HasSubstr("`soffice --convert-to docx`"));
  Convert("letter.doc", "docx", ".");
  EXPECT_EQ(OurText("letter.docx"), "Dear tenant\n");
  Shell("cp letter.doc false.docx");
  EXPECT_THAT(Stemma({"search", "tenant", "false.docx"}).err,
              HasSubstr("but it is in the old format"));
}

}  // namespace
}  // namespace stemma
