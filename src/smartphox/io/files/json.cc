#include "smartphox/io/files/json.h"

#include "smartphox/core/limits.h"
#include "smartphox/core/text.h"
#include "smartphox/core/version.h"

namespace smartphox {

Json ParseJson(std::string_view text, std::initializer_list<std::string_view> only) {
  if (text.size() > limits::kJsonBytes) {
    Fail("its JSON is larger than the limit of {} MiB", limits::kJsonBytes / limits::kMebibyte);
  }
  size_t members = 0;
  bool is_wanted = true;
  const auto enforce_limits = [&](int depth, Json::parse_event_t event, const Json& parsed) {
    if (depth > limits::kJsonDepth) {
      Fail("its JSON is nested deeper than the limit of {} levels", limits::kJsonDepth);
    }
    if (depth == 1 && event == Json::parse_event_t::key && only.size() > 0)
      is_wanted = IsOneOf(parsed.get<std::string>(), only);
    if (!is_wanted && depth > 0) return false;
    const bool is_member =
        event == Json::parse_event_t::key || event == Json::parse_event_t::object_start;
    if (is_member && ++members > limits::kJsonMembers) {
      Fail("its JSON has more than the limit of {} keys and objects", limits::kJsonMembers);
    }
    return true;
  };
  try {
    return Json::parse(text, enforce_limits);
  } catch (const Json::exception& error) {
    const std::string_view cause = error.what();
    Fail("is not valid JSON: {}", cause.substr(cause.find(' ') + 1, 160));
  }
}

std::string FormatJson(const Json& json) {
  return json.dump(1, ' ', false, Json::error_handler_t::replace) + "\n";
}

double NumberOrMissing(const Json& json) { return json.is_null() ? kMissing : json.get<double>(); }

Json TextOrNull(const std::string& text) { return text.empty() ? Json() : Json(text); }

Series NumberList(const Json& json, size_t count) {
  Series numbers = json.get<Series>();
  if (numbers.size() != count) {
    Fail("is damaged: a list has {} numbers where {} belong", numbers.size(), count);
  }
  return numbers;
}

Json StartDocument(std::string_view format, int version, const Provenance& provenance) {
  return {{"format", format},
          {"format_version", version},
          {"program_version", ProgramVersion()},
          {"command_line", provenance.command_line},
          {"options", provenance.options}};
}

void RequireFormat(const Json& document, std::string_view format, int newest_version) {
  if (!document.is_object() || !document.contains("format") || document["format"] != format) {
    Fail("is not a {} file", format);
  }
  const double version = ReadFields([&] { return document.at("format_version").get<double>(); });
  if (version > newest_version) {
    Fail("has format version {:g}, which is newer than this program's ({}); upgrade SmartPhOx",
         version, newest_version);
  }
  if (version < 1) Fail("has the unknown format version {:g}", version);
}

}  // namespace smartphox
