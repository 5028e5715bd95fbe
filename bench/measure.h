// Timing, and printing results as Markdown tables.
#pragma once

#include <array>
#include <initializer_list>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"

namespace stemma {

// The seconds that one call takes.
double TimeOnce(absl::FunctionRef<void()> work);

// The least of several results of `timed`: up to 25, or as many as fit in a
// third of a second, and at least one.
double Least(absl::FunctionRef<double()> timed);
double Time(absl::FunctionRef<void()> work);

double Median(const std::vector<double>& values);
double Mean(const std::vector<double>& values);
double GeometricMean(const std::vector<double>& values);

struct Average {
  const char* name;
  double (*of)(const std::vector<double>&);
};
inline constexpr std::array kAverages = {Average{"median", Median},
                                         Average{"mean", Mean}};

std::string Duration(double seconds);  // "1.25 ms"
std::string Ratio(double ratio);       // "12.3×"

void PrintTable(const std::string& title,
                std::initializer_list<std::string> columns);
void PrintRow(std::initializer_list<std::string> cells);

// Ends the run if a result is wrong.
void Require(bool condition, const std::string& what);

}  // namespace stemma
