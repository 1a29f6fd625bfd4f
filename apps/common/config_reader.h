#pragma once

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <sstream>
#include <string>
#include <vector>

#include "smartphox/core/error.h"
#include "smartphox/io/encoding.h"

namespace smartphox {

// Reads a --config file in any encoding that a table may have.
class ConfigReader : public CLI::ConfigTOML {
 public:
  std::vector<CLI::ConfigItem> from_config(std::istream& file) const override {
    const std::string bytes(std::istreambuf_iterator<char>(file), {});
    std::istringstream text(
        bytes.empty() ? "" : WithContext("--config", [&] { return DecodeText(bytes); }));
    return CLI::ConfigBase::from_config(text);
  }
};

}  // namespace smartphox
