// Fitting the names of documents, labels and authors to git's rules, and git's
// names to a store's.
#pragma once

#include <set>
#include <string>

namespace stemma {

// Hands out names of branches and tags that can all exist in one repository.
class GitReferences {
 public:
  // Returns false if git forbids the name, or it clashes with an earlier one.
  bool ClaimExactly(bool branch, const std::string& name);

  // A free name, with "_" for slashes and for what git forbids: "a b" gives
  // "a_b", or else "a_b_", "a_b_2" and so on.
  std::string ClaimSimilar(bool branch, const std::string& name);

 private:
  std::set<std::string> branches_;
  std::set<std::string> tags_;
};

// The document's name, with "_" before a part that git takes for ".git".
std::string GitPathFor(const std::string& document);

// "Name <address>", with no such brackets elsewhere. The address may be empty.
std::string GitPersonFor(const std::string& author);

// The path itself if it can name a document. Otherwise the bytes that cannot
// are written as in a URL: "caf%E9.txt".
std::string DocumentNameForGitPath(const std::string& path);

// The name itself if it can name a tag or a branch. Otherwise "_" stands for
// what cannot, or comes first: "app@1.0" gives "app_1.0", and "7" gives "_7".
std::string LabelNameForGitName(const std::string& name);

}  // namespace stemma
