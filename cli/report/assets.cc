#include "cli/report/assets.h"

#include "absl/strings/str_format.h"
#include "cli/report_assets.h"

namespace stemma {

std::string PageHead(std::string_view title) {
  return absl::StrFormat(R"(<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<title>%s</title>
<style>
%s</style>
</head>
<body>
)",
                         title, kPageStyle);
}

std::string_view RedlineBody() { return kRedlineBody; }
std::string DiffScript() { return std::string(kRedlineScript) + kDiffScript; }

std::string ReportBody() {
  return absl::StrFormat("<main>\n%s%s</main>\n", kReportBody, kRedlineBody);
}
std::string ReportScript() {
  return std::string(kRedlineScript) + kReportScript;
}

}  // namespace stemma
