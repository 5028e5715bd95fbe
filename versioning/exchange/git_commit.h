#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "storage/catalog.h"

namespace stemma {

// What a commit object says.
struct GitCommit {
  Stamp stamp;  // The author, the author's time and the message; no origin.
  std::vector<std::string> parents;  // Grafts and shallowness do not show here.

  // What the stamp cannot hold.
  bool has_time_zone = false;  // Other than UTC.
  bool has_other_committer = false;
  bool has_signature = false;
  bool has_bad_time = false;  // None, or one out of range. It counts as 1970.
  // The author or the message is not in the encoding that the commit declares,
  // and is given as its bytes.
  bool has_bad_text = false;
};

// Takes any bytes: old tools wrote commits that lack an address or a time.
GitCommit ParseGitCommit(std::string_view object);

}  // namespace stemma
