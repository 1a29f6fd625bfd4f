#pragma once

#include <string>
#include <vector>

namespace smartphox {

// Every paper that a report can cite. report/evaluation/bibliography.cc has their entries.
enum class Paper {
  kKateu2022,
  kBui2020,
  kHoffman2022,
  kScully2012,
  kPo2015,
  kChon2009,
  kDavies1979,
  kFischler1981,
  kBland1986,
  kBland1999,
  kBland2007,
  kZou2013,
  kKendall1938,
  kWilson1927,
  kObuchowski1997,
  kSjoding2020,
  kFda2013,
  kFda2025,
};

// What a report says of a method.
struct About {
  std::string summary;  // What it estimates from, with its source.
  std::vector<Paper> papers;
  std::string caveat;        // A sentence on why its figures may flatter it.
  std::string if_no_better;  // What follows if it does not beat the constant baseline.
  bool from_user = false;
};

}  // namespace smartphox
