#include "cli/render/git_patch.h"

#include <nettle/sha1.h>
#include <zlib.h>

#include "absl/strings/escaping.h"
#include "cli/render/style.h"
#include "cli/terminal.h"
#include "core/base/status.h"
#include "versioning/text/input.h"

namespace stemma {
namespace {

// In C's quotes, if it has bytes that could not stand in a line of UTF-8.
std::string PatchPath(std::string_view prefix, const std::string& path) {
  std::string whole = std::string(prefix) + path;
  if (Printable(whole) == whole &&
      whole.find_first_of("\"\\\t\n") == std::string::npos) {
    return whole;
  }
  std::string quoted = "\"";
  for (const uint8_t byte : whole) {
    if (byte < 0x20 || byte >= 0x7F) {
      absl::StrAppendFormat(&quoted, "\\%03o", byte);
      continue;
    }
    if (byte == '"' || byte == '\\') quoted += '\\';
    quoted += static_cast<char>(byte);
  }
  return quoted + "\"";
}

// A tab ends a name that has spaces.
std::string SideLine(std::string_view prefix, const std::string& path,
                     bool exists) {
  if (!exists) return "/dev/null\n";
  return PatchPath(prefix, path) +
         (path.find(' ') == std::string::npos ? "\n" : "\t\n");
}

const uint8_t* UnsignedBytes(std::string_view bytes) {
  return reinterpret_cast<const uint8_t*>(bytes.data());
}

// Git's name for a file's bytes.
std::string BlobId(std::string_view bytes, bool exists) {
  std::string digest(SHA1_DIGEST_SIZE, '\0');
  if (exists) {
    const std::string header = absl::StrFormat("blob %d%c", bytes.size(), 0);
    sha1_ctx hash{};
    sha1_init(&hash);
    sha1_update(&hash, header.size(), UnsignedBytes(header));
    sha1_update(&hash, bytes.size(), UnsignedBytes(bytes));
    sha1_digest(&hash, digest.size(),
                reinterpret_cast<uint8_t*>(digest.data()));
  }
  return absl::BytesToHexString(digest);
}

// A letter for the number of bytes, then five digits for every four of them.
std::string Base85Line(std::string_view bytes) {
  constexpr std::string_view kDigits =
      "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"
      "!#$%&()*+-;<=>?@^_`{|}~";
  constexpr size_t kFirstLetter = 10;
  std::string line(1, kDigits[kFirstLetter + bytes.size() - 1]);
  for (size_t start = 0; start < bytes.size(); start += 4) {
    uint32_t group = 0;
    for (size_t i = start; i < start + 4; ++i) {
      group = group << 8 | (i < bytes.size() ? UnsignedBytes(bytes)[i] : 0U);
    }
    line.append(5, ' ');
    for (size_t place = 1; place <= 5; ++place, group /= 85) {
      line[line.size() - place] = kDigits[group % 85];
    }
  }
  return line + "\n";
}

absl::Status WriteLiteral(std::string_view bytes, TextSink sink) {
  constexpr size_t kLineBytes = 52;
  uLongf length = compressBound(bytes.size());
  std::string packed(length, '\0');
  if (compress(reinterpret_cast<Bytef*>(packed.data()), &length,
               UnsignedBytes(bytes), bytes.size()) != Z_OK) {
    return kTooLarge("out of memory");
  }
  packed.resize(length);
  RETURN_IF_ERROR(sink(absl::StrFormat("literal %d\n", bytes.size())));
  for (size_t start = 0; start < length; start += kLineBytes) {
    RETURN_IF_ERROR(
        sink(Base85Line(std::string_view(packed).substr(start, kLineBytes))));
  }
  return sink("\n");
}

// The old bytes follow the new, so that the patch can be reversed.
absl::Status WriteBinaryPatch(const FileDiff& file, TextSink sink) {
  const auto& [change, diff] = file;
  RETURN_IF_ERROR(CheckInputSize(
      change.path,
      std::max(diff.sides.from.size.bytes, diff.sides.to.size.bytes)));
  ASSIGN_OR_RETURN(const std::string from,
                   Extract(*diff.grammar, diff.sides.from));
  ASSIGN_OR_RETURN(const std::string to, Extract(*diff.grammar, diff.sides.to));
  RETURN_IF_ERROR(sink(absl::StrFormat("index %s..%s\nGIT binary patch\n",
                                       BlobId(from, change.before.has_value()),
                                       BlobId(to, change.after.has_value()))));
  RETURN_IF_ERROR(WriteLiteral(to, sink));
  return WriteLiteral(from, sink);
}

}  // namespace

std::string DescribeFileChange(const FileChange& change) {
  const auto mode_line = [](const char* words, const FolderEntry& entry) {
    return absl::StrFormat("%s mode %o\n", words,
                           static_cast<uint32_t>(entry.mode));
  };
  const auto& [old_path, path, before, after] = change;
  std::string lines = absl::StrFormat(
      "diff --git %s %s\n", PatchPath("a/", old_path), PatchPath("b/", path));
  if (!before && after) lines += mode_line("new file", *after);
  if (before && !after) lines += mode_line("deleted file", *before);
  if (before && after && before->mode != after->mode) {
    lines += mode_line("old", *before) + mode_line("new", *after);
  }
  if (change.renamed()) {
    absl::StrAppendFormat(&lines, "rename from %s\nrename to %s\n",
                          PatchPath("", old_path), PatchPath("", path));
  }
  return lines;
}

absl::Status WriteGitPatch(const FileDiff& file, const UnifiedStyle& style,
                           TextSink sink) {
  const auto& [change, diff] = file;
  std::string header = DescribeFileChange(change);
  if (!diff.lines.empty()) {
    header += "--- " +
              SideLine("a/", change.old_path, change.before.has_value()) +
              "+++ " + SideLine("b/", change.path, change.after.has_value());
  }
  RETURN_IF_ERROR(sink(Styled(header, Style::kHeading, style.colour)));
  if (!diff.binaries_differ) {
    return WriteUnifiedHunks(*diff.grammar, diff.sides, diff.lines, style,
                             sink);
  }
  if (style.for_reading) return sink("Binary files differ\n");
  return WriteBinaryPatch(file, sink);
}

}  // namespace stemma
