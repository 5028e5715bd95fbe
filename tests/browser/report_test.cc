// Opens reports in headless Chromium.
#include <unistd.h>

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
    folder_.Write("page.html", folder_.Read("page.html") + R"(<script>
const said = document.body.appendChild(document.createElement("pre"));
const say = (text) => said.append(`SAID ${text}\n`);
const all = (selector) => [...document.querySelectorAll(selector)];
const press = (key) => document.activeElement.dispatchEvent(new KeyboardEvent("keydown", {key}));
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
            "@2 to @3: distance 6, in 1 place.||three\n"
            "@1 to @2: distance 3, in 1 place.|two|2\n"
            "@1 to @3: distance 6, in 1 place.|two|2\n0\n");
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
say(getComputedStyle(document.documentElement).getPropertyValue("--page").trim() < "#8");)",
                      "--blink-settings=preferredColorScheme=0"),
            "0\n%3C!--%3Cscript%3E%3Cimg%20src%3Dx%3E%26amp%3B\ntrue\n32\n"
            "true\n");
}

}  // namespace
}  // namespace stemma
