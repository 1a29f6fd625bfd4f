#pragma once

#include <nlohmann/json.hpp>
#include <string>
#include <string_view>

#include "smartphox/core/error.h"
#include "smartphox/core/series.h"
#include "smartphox/io/files/json_fwd.h"
#include "smartphox/io/files/provenance.h"

namespace smartphox {

// Parses within the limits on size and nesting. If `only` names any keys of the outermost object,
// the others are passed over, and do not count.
Json ParseJson(std::string_view text, std::initializer_list<std::string_view> only = {});
// Indented, with a final line end.
std::string FormatJson(const Json& json);

// A number, or missing for null.
double NumberOrMissing(const Json& json);
// A string, or null for an empty one.
Json TextOrNull(const std::string& text);
// An array of exactly `count` numbers.
Series NumberList(const Json& json, size_t count);

// The first keys of every document that the toolkit stores.
Json StartDocument(std::string_view format, int version, const Provenance& provenance);
// Throws unless `document` has this format, in `newest_version` or an older one.
void RequireFormat(const Json& document, std::string_view format, int newest_version);

// Runs `read`, turning an absent key or a wrong type into an Error.
template <typename Read>
auto ReadFields(const Read& read) {
  try {
    return read();
  } catch (const Json::exception& error) {
    const std::string_view cause = error.what();
    Fail("is damaged: {}", cause.substr(cause.find(' ') + 1));
  }
}

}  // namespace smartphox
