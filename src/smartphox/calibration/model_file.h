#pragma once

#include <string>
#include <string_view>

#include "smartphox/calibration/model.h"
#include "smartphox/io/files/input.h"
#include "smartphox/io/files/provenance.h"

// The model's JSON file. docs/file-formats.md describes it.

namespace smartphox {

inline constexpr std::string_view kModelStart = "{\n \"format\": \"smartphox-model\"";

std::string FormatModel(const Model& model, const Provenance& provenance);
// A user's model can be read only with its method, which must outlive it.
Model ParseModel(std::string_view text, const Method* users = nullptr);
struct StoredModel {
  Path file;
  Model model;
};
StoredModel ReadModel(const Path& path);

}  // namespace smartphox
