#include "versioning/office/zip.h"

#include <dlfcn.h>
#include <zip.h>

#include <algorithm>
#include <ctime>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/ascii.h"
#include "core/base/guard.h"

namespace stemma {
namespace {

struct Libzip {
  void* library = dlopen(STEMMA_LIBZIP, RTLD_LAZY | RTLD_LOCAL);
  bool whole = library != nullptr;

  void* Find(const char* name) {
    void* function = whole ? dlsym(library, name) : nullptr;
    whole = function != nullptr;
    return function;
  }

// NOLINTBEGIN(bugprone-macro-parentheses): the argument is declared.
#define STEMMA_ZIP_FUNCTION(name) \
  decltype(&zip_##name) name =    \
      reinterpret_cast<decltype(&zip_##name)>(Find("zip_" #name))
  // NOLINTEND(bugprone-macro-parentheses)
  STEMMA_ZIP_FUNCTION(close);
  STEMMA_ZIP_FUNCTION(discard);
  STEMMA_ZIP_FUNCTION(error_code_zip);
  STEMMA_ZIP_FUNCTION(error_fini);
  STEMMA_ZIP_FUNCTION(fclose);
  STEMMA_ZIP_FUNCTION(file_add);
  STEMMA_ZIP_FUNCTION(file_get_error);
  STEMMA_ZIP_FUNCTION(file_set_mtime);
  STEMMA_ZIP_FUNCTION(fopen_index);
  STEMMA_ZIP_FUNCTION(fread);
  STEMMA_ZIP_FUNCTION(get_error);
  STEMMA_ZIP_FUNCTION(get_name);
  STEMMA_ZIP_FUNCTION(get_num_entries);
  STEMMA_ZIP_FUNCTION(open_from_source);
  STEMMA_ZIP_FUNCTION(set_file_compression);
  STEMMA_ZIP_FUNCTION(source_buffer_create);
  STEMMA_ZIP_FUNCTION(source_close);
  STEMMA_ZIP_FUNCTION(source_free);
  STEMMA_ZIP_FUNCTION(source_function_create);
  STEMMA_ZIP_FUNCTION(source_keep);
  STEMMA_ZIP_FUNCTION(source_open);
  STEMMA_ZIP_FUNCTION(source_read);
  STEMMA_ZIP_FUNCTION(source_seek_compute_offset);
  STEMMA_ZIP_FUNCTION(stat_index);
#undef STEMMA_ZIP_FUNCTION
};

const Libzip& Zip() {
  static const Libzip kLibzip;
  return kLibzip;
}

absl::Status CheckLibzip() {
  if (Zip().whole) return absl::OkStatus();
  return WithHint(
      kUnavailable("Word and OpenDocument files need %s, which is not "
                   "installed",
                   STEMMA_LIBZIP),
      "on Debian, `apt-get install libzip4` installs it");
}

std::string PartKey(std::string_view name) {
  std::string key(name);
  absl::AsciiStrToLower(&key);
  std::ranges::replace(key, '\\', '/');
  return key.erase(0, key.find_first_not_of('/'));
}

bool AddZipPart(zip_t* archive, const std::string& name,
                const std::string& content) {
  // A zip file holds local times.
  std::tm day{.tm_hour = 12, .tm_mday = 1, .tm_year = 80, .tm_isdst = -1};
  constexpr zip_uint32_t kLevel = 6;
  zip_source_t* source =
      Zip().source_buffer_create(content.data(), content.size(), 0, nullptr);
  if (source == nullptr) return false;
  const zip_int64_t index = Zip().file_add(archive, name.c_str(), source, 0);
  if (index < 0) Zip().source_free(source);
  return index >= 0 &&
         Zip().file_set_mtime(archive, index, std::mktime(&day), 0) == 0 &&
         Zip().set_file_compression(archive, index, ZIP_CM_DEFLATE, kLevel) ==
             0;
}

}  // namespace

// A ByteSource as libzip reads it.
struct ZipReader::Input {
  ByteSource& bytes;
  int64_t room;  // How much more may be read.
  int64_t position = 0;
  absl::Status status;

  zip_int64_t Read(void* out, zip_uint64_t most) {
    const auto count = static_cast<int64_t>(
        std::min<zip_uint64_t>(most, bytes.size() - position));
    if ((room -= count) < 0) return -1;
    const absl::StatusOr<std::string_view> piece =
        Guarded([&] { return bytes.Read(position, position + count); });
    status.Update(piece.status());
    if (!piece.ok()) return -1;
    std::ranges::copy(*piece, static_cast<char*>(out));
    position += count;
    return count;
  }

  static zip_int64_t Serve(void* self, void* data, zip_uint64_t length,
                           zip_source_cmd_t command) {
    Input& input = *static_cast<Input*>(self);
    switch (command) {
      case ZIP_SOURCE_SUPPORTS:
        return ZIP_SOURCE_SUPPORTS_SEEKABLE;
      case ZIP_SOURCE_READ:
        return input.Read(data, length);
      case ZIP_SOURCE_TELL:
        return input.position;
      case ZIP_SOURCE_SEEK: {
        const zip_int64_t target = Zip().source_seek_compute_offset(
            input.position, input.bytes.size(), data, length, nullptr);
        if (target < 0) return -1;
        input.position = target;
        return 0;
      }
      case ZIP_SOURCE_STAT:
        static_cast<zip_stat_t*>(data)->size = input.bytes.size();
        static_cast<zip_stat_t*>(data)->valid |= ZIP_STAT_SIZE;
        return sizeof(zip_stat_t);
      case ZIP_SOURCE_ERROR:
        static_cast<int*>(data)[0] = ZIP_ER_INCONS;
        static_cast<int*>(data)[1] = 0;
        return 2 * sizeof(int);
      default:
        return 0;
    }
  }
};

ZipReader::ZipReader(ByteSource* bytes, const OfficeLimits& limits)
    : input_(new Input{*bytes, limits.directory_bytes}), limits_(limits) {}

ZipReader::~ZipReader() {
  if (archive_ != nullptr) Zip().discard(archive_);
}

absl::Status ZipReader::Failure(int code, std::string_view part) const {
  RETURN_IF_ERROR(input_->status);
  if (input_->room < 0) {
    return kTooLarge("its list of parts is over the limit of %d bytes",
                     limits_.directory_bytes);
  }
  switch (code) {
    case ZIP_ER_MEMORY:
      return kTooLarge("out of memory");
    case ZIP_ER_NOZIP:
      return kInvalid("it is cut short: the end of its zip archive is missing");
    case ZIP_ER_NOPASSWD:
    case ZIP_ER_ENCRNOTSUPP:
      return kInvalid("it is encrypted");
    case ZIP_ER_COMPNOTSUPP:
      return kInvalid("%s is packed by an unknown method", part);
    default:
      return kInvalid("it is damaged: %s cannot be unpacked", part);
  }
}

absl::StatusOr<std::unique_ptr<ZipReader>> ZipReader::Open(
    ByteSource* bytes, const OfficeLimits& limits) {
  RETURN_IF_ERROR(CheckLibzip());
  std::unique_ptr<ZipReader> reader(new ZipReader(bytes, limits));
  zip_source_t* source =
      Zip().source_function_create(Input::Serve, reader->input_.get(), nullptr);
  if (source == nullptr) return kTooLarge("out of memory");
  zip_error_t error{};
  reader->archive_ = Zip().open_from_source(source, ZIP_RDONLY, &error);
  const int code = Zip().error_code_zip(&error);
  Zip().error_fini(&error);
  if (reader->archive_ == nullptr) {
    Zip().source_free(source);
    return reader->Failure(code, "its list of parts");
  }
  reader->input_->room = INT64_MAX;
  const zip_int64_t count = Zip().get_num_entries(reader->archive_, 0);
  for (zip_int64_t i = 0; i < count; ++i) {
    const char* name = Zip().get_name(reader->archive_, i, ZIP_FL_ENC_RAW);
    if (name != nullptr) reader->parts_.emplace(PartKey(name), i);
  }
  return reader;
}

std::vector<std::string> ZipReader::Names() const {
  std::vector<std::string> names;
  names.reserve(parts_.size());
  for (const auto& [name, index] : parts_) names.push_back(name);
  return names;
}

bool ZipReader::Has(std::string_view name) const {
  return parts_.contains(PartKey(name));
}

absl::Status ZipReader::Unpack(std::string_view name, TextSink sink) {
  constexpr size_t kPieceBytes = 1 << 16;
  const auto [part, end] = parts_.equal_range(PartKey(name));
  if (part == end) return kInvalid("it is damaged: %s is missing", name);
  // Programs differ in which of the two they would show.
  if (std::next(part) != end) {
    return kInvalid("it is damaged: it has %s twice", name);
  }
  zip_stat_t stated{};
  if (Zip().stat_index(archive_, part->second, 0, &stated) != 0) {
    return Failure(ZIP_ER_INCONS, name);
  }
  if (stated.size > limits_.unpacked_bytes - unpacked_) {
    return kTooLarge("it unpacks to over the limit of %d bytes",
                     limits_.unpacked_bytes);
  }
  unpacked_ += stated.size;
  zip_file_t* file = Zip().fopen_index(archive_, part->second, 0);
  if (file == nullptr) {
    return Failure(Zip().error_code_zip(Zip().get_error(archive_)), name);
  }
  const absl::Cleanup close = [&] { Zip().fclose(file); };
  std::string piece(std::min<zip_uint64_t>(kPieceBytes, stated.size + 1), '\0');
  for (zip_uint64_t left = stated.size;;) {
    const zip_int64_t count = Zip().fread(file, piece.data(), piece.size());
    if (count == 0 && left == 0) return absl::OkStatus();
    // The stated size can be false.
    if (count <= 0 || std::cmp_greater(count, left)) {
      return Failure(Zip().error_code_zip(Zip().file_get_error(file)), name);
    }
    left -= count;
    RETURN_IF_ERROR(sink(std::string_view(piece).substr(0, count)));
  }
}

absl::StatusOr<std::string> WriteZip(
    const std::vector<std::pair<std::string, std::string>>& parts) {
  RETURN_IF_ERROR(CheckLibzip());
  const absl::Status failed = kTooLarge("out of memory");
  zip_source_t* buffer = Zip().source_buffer_create(nullptr, 0, 0, nullptr);
  if (buffer == nullptr) return failed;
  const absl::Cleanup release = [&] { Zip().source_free(buffer); };
  zip_t* archive = Zip().open_from_source(buffer, ZIP_TRUNCATE, nullptr);
  if (archive == nullptr) return failed;
  Zip().source_keep(buffer);
  const bool added = std::ranges::all_of(parts, [&](const auto& part) {
    return AddZipPart(archive, part.first, part.second);
  });
  if (!added || Zip().close(archive) != 0) {
    Zip().discard(archive);
    return failed;
  }
  if (Zip().source_open(buffer) != 0) return failed;
  const absl::Cleanup close = [&] { Zip().source_close(buffer); };
  std::string bytes;
  for (std::string piece(1 << 16, '\0');;) {
    const zip_int64_t count =
        Zip().source_read(buffer, piece.data(), piece.size());
    if (count < 0) return failed;
    if (count == 0) return bytes;
    bytes.append(piece, 0, count);
  }
}

}  // namespace stemma
