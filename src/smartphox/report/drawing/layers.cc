#include <fmt/format.h>

#include <array>
#include <map>

#include "smartphox/core/random.h"
#include "smartphox/report/drawing/scale.h"

namespace smartphox {
namespace {

constexpr size_t kFewPoints = 600;
constexpr double kCloudRadius = 2.8;
constexpr double kBandStrength = 0.25;

// Okabe and Ito's colours, which the colour-blind can tell apart.
Ink InkOf(const Layer& layer) {
  constexpr std::array<Ink, 8> kInks = {kBlackInk, 0x0072B2, 0xD55E00, 0x009E73,
                                        0xCC79A7,  0xE69F00, 0x56B4E9, 0x888888};
  return kInks[layer.colour % kInks.size()];
}

// Seven markers against eight colours, so that 56 layers differ.
Marker MarkerOf(const Layer& layer) {
  return layer.marker.value_or(static_cast<Marker>(layer.colour % 7));
}

DrawnLines LineStyle(const Chart& chart, const Layer& layer) {
  const std::array<std::vector<double>, 8> dashes = {
      {{9, 3}, {}, {4, 3}, {10, 3, 2, 3}, {14, 5}, {8, 3, 2, 3, 2, 3}, {5, 6}, {2, 2.5}}};
  const bool alone = std::all_of(chart.layers.begin(), chart.layers.end(), [&](const Layer& other) {
    return other.kind != Layer::Kind::kLine || other.colour == layer.colour;
  });
  return {
      {},
      InkOf(layer),
      layer.heavy ? 2.6 : 1.8,
      dashes[alone || layer.heavy ? 1 : (layer.colour + 3 * (layer.colour / 8)) % dashes.size()]};
}

// The runs of neighbouring points that `has` accepts.
template <typename Predicate>
std::vector<std::pair<size_t, size_t>> RunsOf(size_t count, const Predicate& has) {
  std::vector<std::pair<size_t, size_t>> runs;
  for (size_t i = 0; i < count; ++i) {
    if (!has(i)) continue;
    if (runs.empty() || runs.back().second != i) runs.emplace_back(i, i);
    ++runs.back().second;
  }
  return runs;
}

// Leaves out the points that are within a line's width or so of the last one drawn.
Spots Simplified(const Series& x, const Series& y, std::pair<size_t, size_t> run,
                 const PlotArea& area) {
  Spots spots;
  for (size_t i = run.first; i < run.second; ++i) {
    const Spot spot = area.At(x[i], y[i]);
    if (spots.empty() || i + 1 == run.second ||
        Square(spot.x - spots.back().x) + Square(spot.y - spots.back().y) >= Square(2.5))
      spots.push_back(spot);
  }
  return spots;
}

void DrawLine(const Chart& chart, const Layer& layer, const PlotArea& area, Drawing& drawing) {
  DrawnLines lines = LineStyle(chart, layer);
  lines.is_data = true;
  lines.name = layer.name;
  DrawnMarkers dots{{}, lines.ink, Marker::kCircle, 1.8, true, layer.name};
  const auto has = [&](size_t i) { return !IsMissing(layer.y[i]) && area.x.Holds(layer.x[i]); };
  for (const auto& run : RunsOf(layer.x.size(), has)) {
    Spots spots = Simplified(layer.x, layer.y, run, area);
    const Spot first = spots[0];
    // A run too short to see becomes a dot.
    if (spots.size() <= 2 && std::hypot(spots.back().x - first.x, spots.back().y - first.y) < 2)
      dots.centres.push_back(first);
    else
      lines.runs.push_back(std::move(spots));
  }
  if (!dots.centres.empty()) drawing.shapes.emplace_back(std::move(dots));
  drawing.shapes.emplace_back(std::move(lines));
}

std::pair<int64_t, int64_t> BinOf(Spot spot, double side) {
  return {std::llround(spot.x / side), std::llround(spot.y / side)};
}

// One square for each bin that holds points, darker the more it holds.
void DrawDensity(const Layer& layer, const PlotArea& area, Drawing& drawing) {
  constexpr double kSide = 5;
  constexpr size_t kShades = 4;
  struct Bin {
    size_t count = 0;
    double x_sum = 0;
  };
  std::map<std::pair<int64_t, int64_t>, Bin> bins;
  size_t most = 1;
  for (size_t i = 0; i < layer.x.size(); ++i) {
    if (!area.Holds(layer.x[i], layer.y[i])) continue;
    const Spot spot = area.At(layer.x[i], layer.y[i]);
    Bin& bin = bins[BinOf(spot, kSide)];
    bin.x_sum += spot.x;
    most = std::max(most, ++bin.count);
  }
  std::array<Spots, kShades> shades;
  // At the mean x, so that whole-numbered references keep their even spacing.
  for (const auto& [place, bin] : bins) {
    shades[static_cast<size_t>(kShades * std::log(bin.count) / std::log(most + 1))].push_back(
        {bin.x_sum / bin.count, kSide * place.second});
  }
  for (size_t shade = 0; shade < kShades; ++shade) {
    drawing.shapes.emplace_back(DrawnMarkers{std::move(shades[shade]),
                                             Tint(InkOf(layer), 0.31 + 0.23 * shade),
                                             Marker::kSquare, 0.6 * kSide, true, layer.name});
  }
  drawing.caption += " Squares are darker where there are more points.";
}

// Many points share bins of a marker's size. Each bin shows one of its points, picked by a seeded
// draw, so that no layer hides the others and a lone point is never lost.
void DrawScatter(const std::vector<const Layer*>& clouds, bool thin, const PlotArea& area,
                 Drawing& drawing) {
  struct Pick {
    double rank = -1;
    size_t cloud = 0;
    Spot spot;
  };
  std::map<std::pair<int64_t, int64_t>, Pick> picks;
  Random random(0);
  size_t number = 0;
  for (size_t c = 0; c < clouds.size(); ++c) {
    for (size_t i = 0; i < clouds[c]->x.size(); ++i) {
      if (!area.Holds(clouds[c]->x[i], clouds[c]->y[i])) continue;
      const Spot spot = area.At(clouds[c]->x[i], clouds[c]->y[i]);
      ++number;
      const double rank = random.Uniform();
      Pick& pick = picks[thin ? BinOf(spot, 2.6 * kCloudRadius) : BinOf({1.0 * number, 0}, 1)];
      if (rank > pick.rank) pick = {rank, c, spot};
    }
  }
  const double radius = thin ? kCloudRadius : number > 60 ? 3.2 : 4.5;
  std::vector<Spots> centres(clouds.size());
  for (const auto& [bin, pick] : picks) centres[pick.cloud].push_back(pick.spot);
  for (size_t c = 0; c < clouds.size(); ++c) {
    drawing.shapes.emplace_back(DrawnMarkers{std::move(centres[c]), Tint(InkOf(*clouds[c]), 0.85),
                                             MarkerOf(*clouds[c]), radius, true, clouds[c]->name});
  }
  if (picks.size() < number) drawing.caption += " Of points that would overlap, one is drawn.";
}

// Sets dots off from the cloud under them. All rings come first, so that none hides a dot.
void DrawRings(const Chart& chart, const PlotArea& area, Drawing& drawing) {
  Spots centres;
  for (const Layer& layer : chart.layers) {
    for (size_t i = 0; layer.kind == Layer::Kind::kDots && i < layer.x.size(); ++i) {
      if (area.Holds(layer.x[i], layer.y[i])) centres.push_back(area.At(layer.x[i], layer.y[i]));
    }
  }
  if (centres.empty()) return;
  drawing.shapes.emplace_back(DrawnMarkers{centres, kBlackInk, Marker::kCircle, 9});
  drawing.shapes.emplace_back(DrawnMarkers{centres, kWhiteInk, Marker::kCircle, 7.7});
}

void DrawDots(const Layer& layer, const PlotArea& area, Drawing& drawing) {
  for (size_t i = 0; i < layer.x.size(); ++i) {
    if (!area.Holds(layer.x[i], layer.y[i])) continue;
    const Spot spot = area.At(layer.x[i], layer.y[i]);
    if (!layer.x_low.empty() && !IsMissing(layer.x_low[i] + layer.x_high[i])) {
      drawing.shapes.emplace_back(
          DrawnLines{{{{area.x(layer.x_low[i]), spot.y}, {area.x(layer.x_high[i]), spot.y}}},
                     InkOf(layer),
                     2});
    }
    if (!layer.y_low.empty() && !IsMissing(layer.y_low[i] + layer.y_high[i])) {
      drawing.shapes.emplace_back(
          DrawnLines{{{{spot.x, area.y(layer.y_low[i])}, {spot.x, area.y(layer.y_high[i])}}},
                     InkOf(layer),
                     1.2});
    }
    drawing.shapes.emplace_back(DrawnMarkers{
        .centres = {spot},
        .ink = InkOf(layer),
        .marker = MarkerOf(layer),
        .radius = 4.5,
        .tip = layer.tips.empty()
                   ? fmt::format("{}: {:.4g}, {:.4g}", layer.name, layer.x[i], layer.y[i])
                   : layer.tips[i]});
  }
}

}  // namespace

void DrawBands(const Chart& chart, const PlotArea& area, Drawing& drawing) {
  for (const Layer& layer : chart.layers) {
    if (layer.kind != Layer::Kind::kBand) continue;
    const auto has = [&](size_t i) {
      return !IsMissing(layer.y_low[i] + layer.y_high[i]) && area.x.Holds(layer.x[i]);
    };
    for (const auto& run : RunsOf(layer.x.size(), has)) {
      Spots outline = Simplified(layer.x, layer.y_low, run, area);
      const Spots upper = Simplified(layer.x, layer.y_high, run, area);
      outline.insert(outline.end(), upper.rbegin(), upper.rend());
      drawing.shapes.emplace_back(DrawnArea{outline, Tint(InkOf(layer), kBandStrength)});
    }
  }
}

void DrawLayers(const Chart& chart, const PlotArea& area, Drawing& drawing) {
  std::vector<const Layer*> clouds;
  size_t points = 0;
  for (const Layer& layer : chart.layers) {
    if (layer.kind != Layer::Kind::kCloud) continue;
    clouds.push_back(&layer);
    points += layer.x.size();
  }
  if (clouds.size() == 1 && points > kFewPoints)
    DrawDensity(*clouds[0], area, drawing);
  else
    DrawScatter(clouds, points > kFewPoints, area, drawing);
  if (!clouds.empty()) DrawRings(chart, area, drawing);
  for (const Layer& layer : chart.layers) {
    if (layer.kind == Layer::Kind::kLine) DrawLine(chart, layer, area, drawing);
    if (layer.kind == Layer::Kind::kDots) DrawDots(layer, area, drawing);
  }
}

double SampleWidth(const Layer& layer) { return layer.kind == Layer::Kind::kLine ? 30 : 14; }

void DrawSample(const Chart& chart, const Layer& layer, Spot centre, Drawing& drawing) {
  const double half = SampleWidth(layer) / 2;
  if (layer.kind == Layer::Kind::kLine) {
    DrawnLines line = LineStyle(chart, layer);
    line.runs = {{{centre.x - half, centre.y}, {centre.x + half, centre.y}}};
    drawing.shapes.emplace_back(std::move(line));
  } else if (layer.kind == Layer::Kind::kBand) {
    drawing.AddBox(centre.x - half, centre.y - 6, 2 * half, 12, Tint(InkOf(layer), kBandStrength));
  } else {
    drawing.shapes.emplace_back(DrawnMarkers{{centre}, InkOf(layer), MarkerOf(layer), 4.5});
  }
}

}  // namespace smartphox
