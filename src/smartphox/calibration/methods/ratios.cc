// The methods that put one ratio through a curve: SmartPhOx, its baselines, Scully's, and the
// toolkit's own use of the RR Map.
#include "smartphox/calibration/method.h"
#include "smartphox/io/files/json.h"

namespace smartphox {
namespace {

class RatioEstimator : public Estimator {
 public:
  explicit RatioEstimator(Curve curve) : curve_(std::move(curve)) {}
  double Estimate(SeriesView features) const override { return curve_(features[0]); }
  Json Parameters() const override { return {{"curve", CurveToJson(curve_)}}; }
  const Curve* curve() const override { return &curve_; }
  double Ratio(SeriesView features) const override { return features[0]; }

 private:
  Curve curve_;
};

EstimatorPointer FitRatio(const Samples& training, const Samples& /*validation*/,
                          const FitOptions& options) {
  Series ratios;
  Series spo2;
  for (const Sample& sample : training) {
    ratios.push_back(sample.features[0]);
    spo2.push_back(sample.spo2);
  }
  return std::make_shared<RatioEstimator>(FitCurve(ratios, spo2, options.curve));
}

EstimatorPointer FitRatioLine(const std::vector<const SubjectMoments*>& subjects,
                              const FitOptions& options) {
  if (options.curve.rational || options.curve.ransac) return nullptr;
  Moments all(2);
  for (const SubjectMoments* subject : subjects) all.Add(subject->whole);
  // Sums cannot tell a column that hardly varies from one that does not.
  for (const size_t i : {0, 1}) {
    if (!(all.Scatter(i, i) > 1e-8 * all.count * Square(all.Mean(i)))) return nullptr;
  }
  const double slope = all.Scatter(0, 1) / all.Scatter(0, 0);
  return std::make_shared<RatioEstimator>(
      Curve{.a = all.Mean(1) - slope * all.Mean(0), .b = slope});
}

EstimatorPointer LoadRatio(const Json& json) {
  return std::make_shared<RatioEstimator>(CurveFromJson(json.at("curve")));
}

Method RatioMethod(const char* name, const char* summary, const char* paper,
                   Features (*extract)(FeatureSource&)) {
  return {.name = name,
          .about = {summary, {paper}},
          .feature_count = 1,
          .default_fit = "linear",
          .uses_channels = true,
          .extract = extract,
          .fit = FitRatio,
          .fit_moments = FitRatioLine,
          .load = LoadRatio,
          .feature_names = {"ratio"}};
}

std::string LacksCells(const Trace& trace) { return trace.cells.empty() ? "no cells" : ""; }

// AC is the spread over the frame's pixels, not over time.
Features ScullyRatio(FeatureSource& source) {
  const Windowing& windowing = source.windowing();
  const Trace& trace = windowing.trace();
  const Series ratios = windowing.Means(windowing.grid().Resample([&](size_t frame) {
    const auto contrast = [&](int channel) {
      return (trace.spatial_sd[3 * frame + channel] + 1e-3) / (trace.Colour(frame, channel) + 1e-3);
    };
    return contrast(kRed) / contrast(kBlue);
  }));
  Features features = windowing.StartForFrame(1, {kRed, kBlue});
  for (const size_t second : windowing.usable()) features.Set(second, ratios[second]);
  if (trace.capture.synthetic) {
    features.note =
        "its score comes from the simulator's gradient of path length across the picture, and "
        "would be the same with no pulse";
  }
  return features;
}

std::string MetaRoiDepartures(const FeatureOptions& options) {
  std::vector<std::string> departures;
  if (!options.keep_clipped_cells) departures.emplace_back("left out saturated cells");
  if (options.least_cluster_share > 0)
    departures.push_back(fmt::format("passed over clusters with under {:g} % of the cells",
                                     100 * options.least_cluster_share));
  if (!options.keep_glitches)
    departures.emplace_back(
        "mended any glitch, such as a black frame or a step in exposure, before filtering");
  if (departures.empty()) return "The method meta-roi ran in the exact form of Kateu 2022.";
  return fmt::format(
      "Unlike Kateu 2022, meta-roi {}. The options --keep-clipped and --keep-glitches{} give the "
      "paper's exact form.",
      fmt::join(departures, ", and "),
      options.least_cluster_share > 0 ? ", without --least-share," : "");
}

}  // namespace

Method MetaRoiMethod() {
  Method method = RatioMethod(
      "meta-roi",
      "the ratio of ratios of the RR Map's steadiest cluster of cells (adapted from Kateu 2022)",
      "kateu2022", [](FeatureSource& source) { return source.MetaRoiRatios(); });
  method.about.papers.push_back("davies1979");
  method.departures = MetaRoiDepartures;
  method.uses_cell_size = method.uses_depth = true;
  method.lacks = LacksCells;
  return method;
}

Method WeightedCellsMethod() {
  Method method = RatioMethod(
      "weighted-cells",
      "the ratio of ratios of all cells, each weighted by how well it follows the others' pulse "
      "and how little its own ratio drifts (this toolkit's own)",
      "kateu2022",
      [](FeatureSource& source) { return WeightedCellsRatio(source.Map(), source.windowing()); });
  method.uses_cell_size = method.uses_depth = true;
  method.lacks = LacksCells;
  return method;
}

Method FullFrameMethod() {
  Method method = RatioMethod(
      "full-frame", "the ratio of ratios of the whole frame (a comparison method of Kateu 2022)",
      "kateu2022", [](FeatureSource& source) { return FullFrameRatio(source.windowing()); });
  method.about.if_no_better = "the plain ratio of ratios is not shown to carry SpO2 here";
  return method;
}

Method CentralMethod() {
  Method method = RatioMethod(
      "central",
      "the ratio of ratios of the central 50 x 50 px (a comparison method of Kateu 2022)",
      "kateu2022", [](FeatureSource& source) { return CentralRatio(source.windowing()); });
  method.lacks = [](const Trace& trace) {
    return trace.central_50.empty()
               ? (trace.cells.empty() ? LacksCells(trace) : "no central region")
               : "";
  };
  return method;
}

Method MaxAcMethod() {
  Method method = RatioMethod(
      "max-ac",
      "the ratio of ratios of the cell with the largest pulse (a comparison method of Kateu 2022)",
      "kateu2022", [](FeatureSource& source) { return MaxAcRatio(source.Map()); });
  method.uses_cell_size = true;
  method.lacks = LacksCells;
  return method;
}

Method ScullyMethod() {
  Method method = RatioMethod(
      "scully", "red over blue, with AC as the frame's spatial standard deviation (Scully 2012)",
      "scully2012", ScullyRatio);
  method.uses_channels = false;
  method.lacks = [](const Trace& trace) {
    return std::string(trace.spatial_sd.empty() ? "no spatial standard deviation" : "");
  };
  return method;
}

}  // namespace smartphox
