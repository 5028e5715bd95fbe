#pragma once

#include <string>
#include <vector>

#include "tests/support/check.h"
#include "tests/support/folder.h"

namespace stemma {

using Words = std::vector<std::string>;

// Runs the real program in a folder of its own.
class CliTest : public testing::Test {
 protected:
  Outcome Stemma(Words words, std::string_view input = {}) const {
    words.insert(words.begin(), STEMMA_PROGRAM);
    return folder_.Run(words, input);
  }

  // The output of a command that must succeed.
  std::string Ok(const Words& words, std::string_view input = {}) const {
    const Outcome outcome = Stemma(words, input);
    EXPECT_EQ(outcome.status, 0) << testing::PrintToString(words) << "\n"
                                 << outcome.err;
    return outcome.out;
  }

  // The output of a script that must succeed. It can call `stemma`.
  std::string Shell(const std::string& script) const {
    const Outcome outcome =
        folder_.Shell("PATH=$(dirname '" STEMMA_PROGRAM "'):$PATH\n" + script);
    EXPECT_EQ(outcome.status, 0) << script << "\n" << outcome.err;
    return outcome.out;
  }

  std::string Commit(const std::string& name, std::string_view bytes,
                     Words more = {}) const {
    folder_.Write(name, bytes);
    more.insert(more.begin(), {"commit", name});
    return Ok(more);
  }

  // The message of a command that must fail, print nothing and change nothing.
  std::string Error(const Words& words, std::string_view input = {}) const {
    const auto before = folder_.Files(".");
    const Outcome outcome = Stemma(words, input);
    EXPECT_EQ(outcome.status, 2) << testing::PrintToString(words);
    EXPECT_EQ(outcome.out, "");
    EXPECT_TRUE(folder_.Files(".") == before) << "files changed";
    return outcome.err;
  }

  Folder folder_;
};

}  // namespace stemma
