#include "smartphox/core/error.h"
#include "smartphox/io/arrays/npz.h"
#include "smartphox/report/measurement/findings_report.h"

namespace smartphox {

NamedOutput RrMapOutput(const Path& path) {
  bool is_own = false;
  if (!path.empty() && StartOfReplaced(path).starts_with("PK"))
    FaultOf([&] { is_own = NpzReader(path).Has("smartphox_rr_map"); });
  return {path, is_own ? "PK" : ""};
}

void WriteRrMap(const Findings& findings, const Path& path) {
  const MapFilm& film = findings.oxygen.film;
  if (film.ratios.empty())
    Fail("has no cells, so it has no RR Map for --rr-map; give the video or its trace");
  Series t(film.meta_roi.clusters.size());
  for (size_t second = 0; second < t.size(); ++second) t[second] = findings.TimeOf(second);
  const Shape shape{t.size(), static_cast<size_t>(film.grid.rows),
                    static_cast<size_t>(film.grid.columns)};
  NpzWriter archive;
  archive.AddText("smartphox_rr_map", findings.synthetic ? "synthetic" : "recorded");
  archive.Add("t", t, {t.size()});
  archive.Add("ratio", film.ratios, shape);
  archive.Add("chosen", film.meta_roi.chosen, shape, "|b1");
  archive.Add("clusters", film.meta_roi.clusters, {t.size()});
  WithContext(path.string(), [&] { archive.Write(path); });
}

}  // namespace smartphox
