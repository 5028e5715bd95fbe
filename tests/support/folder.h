#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace stemma {

struct Outcome {
  int status = 0;  // 128 plus the signal, if one ended it.
  std::string out;
  std::string err;
};

// A temporary folder in which programs can run. Its methods throw on failure.
class Folder {
 public:
  Folder();
  Folder(const Folder&) = delete;
  Folder& operator=(const Folder&) = delete;
  ~Folder();

  const std::filesystem::path& path() const { return path_; }
  void Write(const std::string& name, std::string_view bytes) const;
  std::string Read(const std::string& name) const;

  // The content of every file under `name`, by path.
  std::map<std::string, std::string> Files(const std::string& name) const;

  // Runs a program here, with a fixed author and no store in its environment.
  // Thread-safe.
  Outcome Run(const std::vector<std::string>& words,
              std::string_view input = {}) const;
  Outcome Shell(const std::string& script) const {
    return Run({"bash", "-euc", script});
  }

 private:
  std::filesystem::path path_;
};

}  // namespace stemma
