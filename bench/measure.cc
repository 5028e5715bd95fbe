#include "bench/measure.h"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <numeric>
#include <stdexcept>

#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"

namespace stemma {
namespace {

// Three significant digits, without an exponent.
std::string Figure(double value) {
  int decimals = 0;
  if (value < 100) decimals = value < 10 ? 2 : 1;
  return absl::StrFormat("%.*f", decimals, value);
}

}  // namespace

double TimeOnce(absl::FunctionRef<void()> work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start)
      .count();
}

double Least(absl::FunctionRef<double()> timed) {
  double least = timed();
  double spent = least;
  for (int runs = 1; runs < 25 && spent < 0.33; ++runs) {
    const double seconds = timed();
    least = std::min(least, seconds);
    spent += seconds;
  }
  return least;
}

double Time(absl::FunctionRef<void()> work) {
  return Least([&] { return TimeOnce(work); });
}

double Median(const std::vector<double>& values) {
  std::vector<double> sorted = values;
  std::sort(sorted.begin(), sorted.end());
  return sorted[sorted.size() / 2];
}

double Mean(const std::vector<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0) /
         static_cast<double>(values.size());
}

double GeometricMean(const std::vector<double>& values) {
  std::vector<double> logarithms(values.size());
  std::transform(values.begin(), values.end(), logarithms.begin(),
                 [](double x) { return std::log(x); });
  return std::exp(Mean(logarithms));
}

std::string Duration(double seconds) {
  if (seconds >= 1) return Figure(seconds) + " s";
  return seconds >= 1e-3 ? Figure(seconds * 1e3) + " ms"
                         : Figure(seconds * 1e6) + " µs";
}

std::string Ratio(double ratio) { return Figure(ratio) + "×"; }

void PrintTable(const std::string& title,
                std::initializer_list<std::string> columns) {
  absl::PrintF("\n### %s\n\n", title);
  PrintRow(columns);
  absl::PrintF(
      "| %s |\n",
      absl::StrJoin(std::vector<std::string>(columns.size(), "---"), " | "));
}

void PrintRow(std::initializer_list<std::string> cells) {
  absl::PrintF("| %s |\n", absl::StrJoin(cells, " | "));
  std::fflush(stdout);
}

void Require(bool condition, const std::string& what) {
  if (!condition) throw std::runtime_error("wrong result: " + what);
}

}  // namespace stemma
