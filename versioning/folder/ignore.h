// The patterns of a .stemmaignore file, which has the syntax of .gitignore.
#pragma once

#include <array>
#include <bitset>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

namespace stemma {

inline constexpr const char* kIgnoreFile = ".stemmaignore";

class IgnoreRules {
 public:
  // As in git, a malformed pattern matches nothing.
  explicit IgnoreRules(std::string_view text);

  // What the last pattern that matches says: true to leave `path` out, and
  // false to keep it. `path` starts in the folder that holds the rules.
  // Cost: for each pattern, at most its length times the path's.
  std::optional<bool> Ignores(std::string_view path, bool is_folder) const;

 private:
  struct Token {
    enum class Kind {
      kByte,      // One of `bytes`.
      kStar,      // Any bytes but slashes.
      kFolders,   // Nothing, or any bytes that end in a slash.
      kAnything,  // Any bytes.
    };

    Kind kind = Kind::kByte;
    std::bitset<256> bytes;
  };

  struct Pattern {
    std::vector<Token> tokens;
    bool keeps = false;
    bool only_folders = false;
    bool anchored = false;  // Otherwise it is tried on a path's last part.
  };

  static std::optional<std::vector<Token>> Compile(std::string_view glob);
  static bool Matches(const std::vector<Token>& tokens, std::string_view text);
  // `ends` marks the lengths of `text` that earlier tokens can match.
  static void Advance(const Token& token, std::string_view text,
                      std::vector<bool>& ends);

  std::vector<Pattern> patterns_;  // The last line first.
  // For each byte, the patterns that a path which ends in it could match.
  std::array<std::vector<uint32_t>, 256> by_last_byte_;
};

}  // namespace stemma
