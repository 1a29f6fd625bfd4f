#include "smartphox/report/measurement/map_film.h"

#include <algorithm>

#include "smartphox/io/files/json.h"

namespace smartphox {
namespace {

constexpr size_t kMostFilmCells = 150'000;

Json FilmFrame(const Findings& findings, size_t second, double low, double high) {
  const MapFilm& film = findings.oxygen.film;
  const size_t count = film.grid.count();
  std::string cells;
  Series chosen;
  for (size_t i = second * count; i < (second + 1) * count; ++i) {
    const double ratio = film.ratios[i];
    const bool is_chosen = film.meta_roi.chosen[i] != 0;
    if (is_chosen) chosen.push_back(ratio);
    const double shade = std::clamp((ratio - low) / (high - low), 0.0, 1.0);
    cells += fmt::format(
        "{:02x}", IsMissing(ratio) ? 0 : 1 + std::lround(126 * shade) + (is_chosen ? 128 : 0));
  }
  return {
      {"t", second},
      {"cells", cells},
      {"text", fmt::format("At {:g} s, Meta-ROI found {:.0f} clusters and chose {} of {} cells, "
                           "whose mean ratio is {:.3f}.",
                           findings.TimeOf(second), film.meta_roi.clusters[second], chosen.size(),
                           count, Mean(chosen))}};
}

}  // namespace

std::string FilmJson(const Findings& findings) {
  const MapFilm& film = findings.oxygen.film;
  std::vector<size_t> seconds;
  for (size_t second = 0; second < film.meta_roi.clusters.size(); ++second) {
    if (!IsMissing(film.meta_roi.clusters[second])) seconds.push_back(second);
  }
  if (seconds.empty()) return "";
  const Series ratios = Present(Series(film.ratios.begin(), film.ratios.end()));
  const double low = Quantile(ratios, 0.02);
  const double high = Quantile(ratios, 0.98) + 1e-6;
  const CellGrid& grid = film.grid;
  Json frames = Json::array();
  for (size_t k = 0; k < seconds.size(); k += seconds.size() * grid.count() / kMostFilmCells + 1)
    frames.push_back(FilmFrame(findings, seconds[k], low, high));
  return Json{{"columns", grid.columns},
              {"aspect", 1.0 * grid.columns * std::max(grid.cell.width, 1) /
                             (1.0 * grid.rows * std::max(grid.cell.height, 1))},
              {"low", low},
              {"high", high},
              {"frames", frames}}
      .dump();
}

}  // namespace smartphox
