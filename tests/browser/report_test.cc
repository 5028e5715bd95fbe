// Opens reports and HTML diffs in headless Chromium.
#include <unistd.h>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "tests/support/cli.h"

namespace stemma {
namespace {

class ReportTest : public CliTest {
 protected:
  void SetUp() override {
    if (folder_.Run({"chromium", "--version"}).status != 0) {
      GTEST_SKIP() << "Chromium is not installed, or does not run";
    }
  }

  // Runs `script` in the report of `document`, and gives what it passes to say.
  std::string InBrowser(const std::string& document, const std::string& script,
                        const std::string& flags = "") const {
    Ok({"report", document, "-o", "page.html"});
    return OnPage(script, flags);
  }

  // The same in the HTML diff of two texts.
  std::string InDiff(const std::string& from, const std::string& to,
                     const std::string& script,
                     const std::string& flags = "") const {
    folder_.Write("from", from);
    folder_.Write("to", to);
    folder_.Write("page.html", Ok({"diff", "from", "to", "--format", "html"}));
    return OnPage(script, flags);
  }

 private:
  std::string OnPage(const std::string& script,
                     const std::string& flags) const {
    folder_.Write("page.html", folder_.Read("page.html") + R"(<script>
const said = document.body.appendChild(document.createElement("pre"));
const say = (text) => said.append(`SAID ${text}\n`);
const all = (selector) => [...document.querySelectorAll(selector)];
const press = (key) => document.activeElement.dispatchEvent(new KeyboardEvent("keydown", {key, bubbles: true}));
const texts = (selector) => all(selector).map((node) => JSON.stringify(node.textContent)).join();
said.append("\n");
)" + script + "</script>");
    return Shell(
        "chromium --headless --disable-gpu --disable-quic --no-first-run "
        "--disable-background-networking --disable-component-update "
        "--disable-sync --user-data-dir=profile " +
        flags + (geteuid() == 0 ? " --no-sandbox" : "") +
        " --dump-dom \"file://$PWD/page.html\" | sed -n 's/^SAID //p'");
  }
};

TEST_F(ReportTest, ClicksAndKeysChooseADifference) {
  for (const char* text : {"one two\n", "one 2\n", "one 2\nthree\n"}) {
    Commit("a", text);
  }
  EXPECT_EQ(InBrowser("a", R"(
const show = () => say([all("#verdict"), all("#diff del"), all("#diff ins")]
    .map((nodes) => nodes.map((node) => node.textContent.trim())).join("|"));
show();
for (const index of [0, 1]) all("#flow [role=button]")[index].dispatchEvent(new Event("click"));
show();
all("#heat [role=gridcell]")[0].focus();
["ArrowRight", "ArrowRight", "Enter"].forEach(press);
show();
say(performance.getEntriesByType("resource").length);)"),
            "@2 to @3: distance 6.||three\n"
            "@1 to @2: distance 3.|two|2\n"
            "@1 to @3: distance 6.|two|2\n0\n");
}

TEST_F(ReportTest, MarkupStaysTextAndLongHistoriesAreSampled) {
  const std::string markup = "<!--<script><img src=x>&amp;";
  Ok({"commit", "-", "--doc", markup, "-m", "</script>" + markup},
     "</script>" + markup);
  std::string script;
  for (int i = 0; i < 99; ++i) {
    script += R"({"op":"insert","at":0,"text":"x"})"
              "\n";
  }
  Ok({"edit", markup, "-", "--each", "--date", "2024-01-01"}, script);
  EXPECT_EQ(InBrowser(markup, R"(
say(all("img").length);
say(encodeURIComponent(all("#title")[0].textContent));
say(all("#summary")[0].textContent.includes("a sample of 32"));
say(all("#flow [role=button]").length);
say(all("#to option").slice(-3).map((option) => option.text.match(/@\d+/)).join());
say(getComputedStyle(document.documentElement).getPropertyValue("--page").trim() < "#8");)",
                      "--blink-settings=preferredColorScheme=0"),
            "0\n%3C!--%3Cscript%3E%3Cimg%20src%3Dx%3E%26amp%3B\ntrue\n32\n"
            "@98,@99,@100\ntrue\n");
}

constexpr const char* kLending =
    "A member may borrow two tools at a time, and brings them back\n"
    "clean and dry within one week of the day that they were lent.\n\n";
constexpr const char* kFees =
    "Fees are set at the yearly meeting, and go towards new blades.\n\n";
constexpr const char* kHours =
    "The shed opens on Saturdays.\n\nIt closes at noon in winter.\n\n"
    "Keys stay with the caretaker.\n\nChildren wait by the gate.\n\n"
    "Dogs are welcome in the yard.\n\nNobody smokes near the timber.\n\n"
    "Ladders hang on the north wall.\n\nPaint is never lent.\n\n"
    "Saws are oiled each month.\n\nGifts of tools are welcome.\n\n";

TEST_F(ReportTest, ADiffReflowsProseAndKeepsTheLinesOfCode) {
  const std::string script = R"(say(texts(".changed .text"));
all("#breaks")[0].click();
say(all(".changed").length + " " + all("#breaks")[0].hidden);)";
  const std::string revised = absl::StrReplaceAll(kLending, {{"two", "six"}});
  EXPECT_EQ(InDiff(kLending, revised, script, "--window-size=600,800"),
            R"("A member may borrow twosix tools at a time, and brings them )"
            R"(back clean and dry within one week of the day that they were )"
            R"(lent.\n")"
            "\n1 false\n");
  EXPECT_EQ(InDiff("f(a);\ng(b);\n", "f(a);\ng(c);\n", script,
                   "--window-size=600,800"),
            "\"g(bc);\\n\"\n1 true\n");
}

TEST_F(ReportTest, ADiffFoldsStepsAndLinksTheEndsOfAMove) {
  const std::string from = absl::StrCat(kFees, kHours, kHours, "The end.\n");
  const std::string to = absl::StrCat(kHours, kHours, kFees, "The close.\n");
  EXPECT_EQ(InDiff(from, to, R"(
say(texts("#tally"));
say(all("#diff.two").length);
all("#two")[0].click();
say(all("#diff.one").length);
press("n"); say(texts("#place") + texts(".label.current"));
all("a.label")[0].click(); say(texts("#place") + texts(".label.current"));
press("p"); say(texts("#place"));
const rows = all(".row").length;
all("button.fold")[0].click();
say(all(".row").length > rows && all(".fold").length === 0);)",
                   "--window-size=1400,800"),
            "\"3 changes: 1 word added, 1 removed, 1 passage moved.\"\n1\n1\n"
            "\"1 of 3\"\"moved to line 41\"\n\"2 of 3\"\"moved from line 1\"\n"
            "\"1 of 3\"\ntrue\n");
}

TEST_F(ReportTest, TheReportHasTheMarksOfDiffAndColoursByAuthor) {
  const std::string from = absl::StrCat(kFees, kHours, kLending);
  const std::string to = absl::StrReplaceAll(
      absl::StrCat(kHours, kLending, kFees), {{"back\nclean", "back clean\n"},
                                              {"yearly", "monthly"},
                                              {"Dogs", "Cats"}});
  Commit("a", from, {"--author", "first"});
  Commit("a", to, {"--author", "second"});
  const std::string marks = R"(say(texts("#tally, #diff [data-change]"));)";
  const std::string shown = InBrowser("a", marks);
  EXPECT_THAT(shown, testing::HasSubstr("moved from line 1"));
  EXPECT_EQ(shown, InDiff(from, to, marks));
  EXPECT_EQ(InBrowser("a", R"(all("#by-author")[0].click();
say(texts("#authors .author"));)"),
            "\"first\",\"second\"\n");
}

}  // namespace
}  // namespace stemma
