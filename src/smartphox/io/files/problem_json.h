#pragma once

#include "smartphox/core/problem.h"
#include "smartphox/io/files/json.h"

namespace smartphox {

inline Json ProblemsToJson(const Problems& problems) {
  Json list = Json::array();
  for (const Problem& problem : problems) {
    list.push_back({{"code", problem.code},
                    {"message", problem.message},
                    {"remedy", problem.remedy},
                    {"recordings", problem.recordings},
                    {"blocking", problem.blocking},
                    {"method", TextOrNull(problem.method)}});
  }
  return list;
}

inline Problems ProblemsFromJson(const Json& list) {
  Problems problems;
  for (const Json& item : list) {
    problems.push_back({item.at("code"), item.at("message"), item.at("remedy"),
                        item.at("recordings"), item.at("blocking")});
  }
  return problems;
}

}  // namespace smartphox
