// Fitting the names of documents, labels and authors to git's rules.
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

}  // namespace stemma
