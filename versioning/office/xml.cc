#include "versioning/office/xml.h"

#include <expat.h>
#include <malloc.h>

#include <array>
#include <cstdlib>
#include <map>
#include <new>
#include <string>
#include <vector>

namespace stemma {
namespace {

XmlSpace SpaceOfUri(std::string_view uri) {
  using Known = std::pair<std::string_view, XmlSpace>;
  constexpr std::array<Known, 10> kSpaces = {{
      {"http://schemas.openxmlformats.org/wordprocessingml/2006/main",
       XmlSpace::kWord},
      {"http://purl.oclc.org/ooxml/wordprocessingml/main", XmlSpace::kWord},
      {"http://schemas.openxmlformats.org/officeDocument/2006/math",
       XmlSpace::kMath},
      {"http://purl.oclc.org/ooxml/officeDocument/math", XmlSpace::kMath},
      {"http://schemas.openxmlformats.org/markup-compatibility/2006",
       XmlSpace::kCompatibility},
      {"urn:oasis:names:tc:opendocument:xmlns:office:1.0", XmlSpace::kOffice},
      {"urn:oasis:names:tc:opendocument:xmlns:text:1.0", XmlSpace::kText},
      {"urn:oasis:names:tc:opendocument:xmlns:table:1.0", XmlSpace::kTable},
      {"urn:oasis:names:tc:opendocument:xmlns:drawing:1.0", XmlSpace::kDrawing},
      {"urn:oasis:names:tc:opendocument:xmlns:svg-compatible:1.0",
       XmlSpace::kSvg},
  }};
  for (const auto& [known, space] : kSpaces) {
    if (known == uri) return space;
  }
  return XmlSpace::kOther;
}

// The prefix, which may be empty, and the rest.
std::pair<std::string_view, std::string_view> SplitXmlName(
    std::string_view name) {
  const size_t colon = name.find(':');
  if (colon == std::string_view::npos) return {{}, name};
  return {name.substr(0, colon), name.substr(colon + 1)};
}

// What prefixes stand for. Expat can resolve them too, but it then copies and
// hashes a namespace's whole name for each attribute.
class XmlPrefixes {
 public:
  int64_t size() const { return std::ssize(declared_); }

  void Declare(const char** attributes, int64_t depth) {
    for (; *attributes != nullptr; attributes += 2) {
      if (**attributes != 'x') continue;
      const auto [first, rest] = SplitXmlName(*attributes);
      if ((first.empty() ? rest : first) != "xmlns") continue;
      const auto entry =
          spaces_.try_emplace(std::string(first.empty() ? "" : rest)).first;
      declared_.push_back({depth, entry, entry->second});
      entry->second = SpaceOfUri(attributes[1]);
    }
  }

  void Leave(int64_t depth) {
    for (; !declared_.empty() && declared_.back().depth == depth;
         declared_.pop_back()) {
      declared_.back().entry->second = declared_.back().before;
    }
  }

  XmlSpace Find(std::string_view prefix) {
    if (last_ == spaces_.end() || last_->first != prefix) {
      last_ = spaces_.find(prefix);
    }
    return last_ == spaces_.end() ? XmlSpace::kOther : last_->second;
  }

 private:
  using Spaces = std::map<std::string, XmlSpace, std::less<>>;
  struct Declaration {
    int64_t depth;
    Spaces::iterator entry;
    XmlSpace before;
  };

  Spaces spaces_;
  Spaces::iterator last_ = spaces_.end();
  std::vector<Declaration> declared_;
};

// Expat's allocator takes no argument of ours.
thread_local int64_t parser_room = 0;

int64_t BlockBytes(void* block) {
  return static_cast<int64_t>(malloc_usable_size(block));
}

void* ReallocateForParser(void* block, size_t bytes) {
  const int64_t before = BlockBytes(block);
  if (std::cmp_greater(bytes, parser_room + before)) return nullptr;
  void* moved = std::realloc(block, bytes);
  if (moved != nullptr) parser_room += before - BlockBytes(moved);
  return moved;
}

constexpr XML_Memory_Handling_Suite kParserMemory = {
    [](size_t bytes) { return ReallocateForParser(nullptr, bytes); },
    ReallocateForParser,
    [](void* block) {
      parser_room += BlockBytes(block);
      std::free(block);
    }};

class XmlPartParser {
 public:
  XmlPartParser(std::string_view part, const OfficeLimits& limits,
                XmlHandler& handler)
      : part_(part), limits_(limits), handler_(handler) {}

  absl::Status Parse(ZipReader& zip) {
    parser_room = limits_.parser_bytes;
    parser_.reset(XML_ParserCreate_MM(nullptr, &kParserMemory, nullptr));
    if (parser_ == nullptr) return OutOfRoom();
    XML_SetUserData(parser_.get(), this);
    XML_SetElementHandler(parser_.get(), Call<&XmlPartParser::Start>,
                          Call<&XmlPartParser::End>);
    XML_SetCharacterDataHandler(parser_.get(),
                                Call<&XmlPartParser::Characters>);
    XML_SetStartDoctypeDeclHandler(parser_.get(),
                                   Call<&XmlPartParser::Doctype>);
    RETURN_IF_ERROR(zip.Unpack(part_, [&](std::string_view piece) {
      // Expat scans an unfinished tag again for each piece, so pieces grow
      // with it.
      waiting_ += piece;
      if (std::ssize(waiting_) < fed_ - XML_GetCurrentByteIndex(parser_.get()))
        return absl::OkStatus();
      return Feed(/*last=*/false);
    }));
    return Feed(/*last=*/true);
  }

 private:
  // No exception may pass through Expat.
  template <auto kMethod, typename... Args>
  static void Call(void* data, Args... args) {
    XmlPartParser& self = *static_cast<XmlPartParser*>(data);
    if (!self.status_.ok()) return;
    try {
      (self.*kMethod)(args...);
    } catch (const std::bad_alloc&) {
      self.Stop(kTooLarge("out of memory"));
    }
  }

  void Stop(absl::Status status) {
    status_ = std::move(status);
    XML_StopParser(parser_.get(), XML_FALSE);
  }

  absl::Status OutOfRoom() const {
    return kTooLarge("the tags of %s need over the limit of %d bytes of memory",
                     part_, limits_.parser_bytes);
  }

  absl::Status Feed(bool last) {
    const XML_Status result =
        XML_Parse(parser_.get(), waiting_.data(),
                  static_cast<int>(waiting_.size()), last ? 1 : 0);
    fed_ += std::ssize(waiting_);
    waiting_.clear();
    if (result == XML_STATUS_OK || !status_.ok()) return status_;
    const XML_Error error = XML_GetErrorCode(parser_.get());
    if (error == XML_ERROR_NO_MEMORY) return OutOfRoom();
    return kInvalid("it is damaged: line %d of %s is not XML: %s",
                    XML_GetCurrentLineNumber(parser_.get()), part_,
                    XML_ErrorString(error));
  }

  void Start(const char* name, const char** attributes) {
    if (++depth_ > limits_.depth) {
      Stop(kTooLarge("the nesting in %s is over the limit of %d levels", part_,
                     limits_.depth));
      return;
    }
    if (skipped_ != 0) return;
    prefixes_.Declare(attributes, depth_);
    if (prefixes_.size() > limits_.namespaces) {
      Stop(kTooLarge("%s declares over the limit of %d namespaces", part_,
                     limits_.namespaces));
      return;
    }
    const auto [prefix, rest] = SplitXmlName(name);
    if (!handler_.Start({prefixes_.Find(prefix), rest, attributes})) {
      skipped_ = depth_;
    }
  }

  void End(const char* /*name*/) {
    if (skipped_ == 0) handler_.End();
    if (skipped_ == depth_) skipped_ = 0;
    prefixes_.Leave(depth_--);
  }

  void Characters(const char* text, int bytes) {
    if (skipped_ == 0) handler_.Characters({text, static_cast<size_t>(bytes)});
  }

  void Doctype(const char* /*name*/, const char* /*system*/,
               const char* /*public_id*/, int /*has_subset*/) {
    Stop(kInvalid("%s declares a document type, and entities are never read",
                  part_));
  }

  const std::string_view part_;
  const OfficeLimits& limits_;
  XmlHandler& handler_;
  std::unique_ptr<XML_ParserStruct, decltype(&XML_ParserFree)> parser_{
      nullptr, XML_ParserFree};
  XmlPrefixes prefixes_;
  std::string waiting_;
  int64_t fed_ = 0;
  int64_t depth_ = 0;
  int64_t skipped_ = 0;  // The depth of the element that was not entered.
  absl::Status status_;
};

}  // namespace

std::optional<std::string_view> XmlElement::Attribute(
    std::string_view wanted) const {
  for (const char** pair = attributes; *pair != nullptr; pair += 2) {
    const auto [prefix, rest] = SplitXmlName(*pair);
    if (rest == wanted && prefix != "xmlns") return pair[1];
  }
  return std::nullopt;
}

absl::Status ParseXmlPart(ZipReader& zip, std::string_view part,
                          const OfficeLimits& limits, XmlHandler& handler) {
  return XmlPartParser(part, limits, handler).Parse(zip);
}

}  // namespace stemma
