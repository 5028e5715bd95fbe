// The one place where a version or a file becomes the text that a reader sees.
// For most, that is their content. Word and OpenDocument files are stored as
// their bytes, and their text is taken out whenever it is asked for.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <tuple>

#include "absl/status/statusor.h"
#include "versioning/text/text.h"

namespace stemma {

struct OfficeText;

// What to do about a document that is encrypted, damaged or falsely named.
enum class IfUnreadable : uint8_t {
  kFail,
  kNote,  // And leave it as its bytes. One of many should not stop a request.
};

// A fragment is always left as bytes. For a PDF or an old Word file, a note
// names a converter. Errors: those of ReadOfficeText. Not thread-safe.
class TextReader {
 public:
  // `grammar` must outlive the reader, and keep its drafts meanwhile.
  TextReader(Grammar* grammar, Notify note)
      : grammar_(*grammar), note_(std::move(note)) {}

  // Replaces the content of a document by its text, and sets `extracted`.
  absl::Status Read(Text& text, IfUnreadable if_unreadable);

  // The same for two texts, unless one would stay binary. It may use a second
  // thread.
  absl::Status ReadBoth(Text& from, Text& to, IfUnreadable if_unreadable,
                        int threads);

  // The text of a document, without adding it to the grammar.
  absl::StatusOr<std::optional<std::string>> Unpack(const Text& text,
                                                    IfUnreadable if_unreadable);

  // For a request that works on bytes: if `text` is named as a document, a note
  // that ends in `advice`.
  absl::Status NoteBytes(const Text& text, std::string_view advice);

 private:
  using Unpacked = absl::StatusOr<std::optional<OfficeText>>;

  absl::StatusOr<std::optional<std::string>> Accept(const Text& text,
                                                    Unpacked unpacked,
                                                    IfUnreadable if_unreadable);
  absl::Status Spell(const Text& text, std::optional<std::string> plain);
  absl::Status UnpackAtOnce(const Text& from, const Text& to,
                            IfUnreadable if_unreadable);
  absl::Status NoteConverter(const Text& text);
  void NoteOnce(const std::string& subject, const std::string& note);

  Grammar& grammar_;
  Notify note_;
  // By path, and by the id and length of the bytes.
  using Key = std::tuple<std::string, uint64_t, int64_t>;
  std::map<Key, std::optional<Symbol>> known_;
  std::set<std::string> noted_;
  int64_t unconverted_ = 0;
  // The versions of a document share most of their text.
  std::string last_path_;
  std::string last_text_;
  Symbol last_root_;
};

}  // namespace stemma
