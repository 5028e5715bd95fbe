// The XML parts of a zipped document, through Expat. A part that declares a
// document type is refused, so no entity is ever defined, let alone fetched.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "absl/status/status.h"
#include "versioning/office/zip.h"

namespace stemma {

// The namespaces that matter here, whatever prefixes a file gives them.
enum class XmlSpace : uint8_t {
  kOther,
  kWord,  // Transitional or strict, as is kMath.
  kMath,
  kCompatibility,
  kOffice,  // This and the rest are OpenDocument's.
  kText,
  kTable,
  kDrawing,
  kSvg,
};

struct XmlElement {
  XmlSpace space = XmlSpace::kOther;
  std::string_view name;              // Without its prefix.
  const char** attributes = nullptr;  // Names and values in turn, then null.

  // The attribute of that name, under any prefix.
  std::optional<std::string_view> Attribute(std::string_view wanted) const;
};

class XmlHandler {
 public:
  virtual ~XmlHandler() = default;

  // Returns whether to enter the element. If not, nothing in it is reported,
  // and neither is its end.
  virtual bool Start(const XmlElement& element) = 0;
  virtual void End() {}
  // In UTF-8. A stretch of text may come in several pieces.
  virtual void Characters(std::string_view /*text*/) {}
};

// Errors: InvalidArgument if the part is not well-formed or declares a document
// type; ResourceExhausted beyond a limit; those of ZipReader::Unpack.
// Cost: linear time; memory for the longest tag.
absl::Status ParseXmlPart(ZipReader& zip, std::string_view part,
                          const OfficeLimits& limits, XmlHandler& handler);

}  // namespace stemma
