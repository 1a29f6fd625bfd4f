#include "smartphox/simulation/simulate.h"

#include <fmt/format.h>

#include <algorithm>
#include <string>

#include "smartphox/core/error.h"
#include "smartphox/core/log.h"
#include "smartphox/core/parallel.h"
#include "smartphox/core/random.h"
#include "smartphox/core/text.h"
#include "smartphox/io/files/atomic_write.h"
#include "smartphox/io/tables/csv_writer.h"
#include "smartphox/io/times/date.h"
#include "smartphox/simulation/camera.h"
#include "smartphox/simulation/physiology.h"
#include "smartphox/trace/trace_file.h"

namespace smartphox {
namespace {

enum class OximeterModel { kCms50e, kMasimo };

// The log of an oximeter that is switched on `late_s` into the session. It shows whole numbers,
// averaged over a few seconds and with a bias of its own, and has no reading at first. Its SpO2
// trails the blood's by `lag_s`, and its pulse does not.
std::string SimulateLog(const Physiology& person, OximeterModel model, int late_s, double lag_s,
                        double seconds, Random& random) {
  constexpr int kSearchingS = 3;
  constexpr double kTenOClockS = 36000;
  const double bias = random.Normal(0, 0.4);
  std::string log = model == OximeterModel::kCms50e ? "DATE,TIME,SPO2,PULSE\r\n" : "";
  for (int second = late_s; second <= seconds; ++second) {
    const bool reading = second >= late_s + kSearchingS;
    const double at_s = second - lag_s;
    const double smooth = (person.Spo2(at_s - 2) + person.Spo2(at_s) + person.Spo2(at_s + 2)) / 3;
    const auto spo2 = std::min(100L, std::lround(smooth + bias + random.Normal(0, 0.2)));
    const auto pulse = std::lround(person.HeartRateBpm(second));
    const std::string time = FormatTimeOfDay(kTenOClockS + second);
    if (model == OximeterModel::kCms50e) {
      log += fmt::format("2024-05-14, {}, {}, {}\r\n", time, reading ? spo2 : 127,
                         reading ? pulse : 255);
    } else if (reading) {
      log += fmt::format(
          "05/14/24 {} SN=SYNTHETIC SPO2={:03}% BPM={:03} PI={:05.2f}% ALARM=0000 EXC=000800\r\n",
          time, spo2, pulse, 100 * person.perfusion);
    } else {
      log += fmt::format(
          "05/14/24 {} SN=SYNTHETIC SPO2=---% BPM=--- PI=--.--% ALARM=0000 EXC=000808\r\n", time);
    }
  }
  return log;
}

constexpr std::array kHands = {"left", "right"};
constexpr int kMostCellsASide = 40;

struct Subject {
  std::string name;
  Physiology person;
  OximeterModel oximeter;
  int late_s;

  std::string Recording(size_t hand, const SimulationOptions& options) const {
    return fmt::format("{}/synthetic-{}-{}.{}", options.traces_only ? "traces" : "videos", name,
                       kHands[hand], options.traces_only ? "npz" : "mp4");
  }
  std::string Log() const {
    return fmt::format("logs/synthetic-{}.{}", name,
                       oximeter == OximeterModel::kCms50e ? "csv" : "txt");
  }
};

void RefuseRealStudy(const Path& file) {
  std::error_code ignored;
  if (std::filesystem::exists(file, ignored) &&
      !Contains(WithContext(file.string(), [&] { return ReadStart(file, 4096); }),
                ",synthetic\n")) {
    Fail("{}: is not a simulated study, and would be overwritten; choose another folder",
         file.string());
  }
}

void RequireFilmable(const SimulationOptions& options) {
  if (options.size.width % 2 != 0 || options.size.height % 2 != 0 ||
      std::min(options.size.width, options.size.height) < 32) {
    FailUsage("both sides of --size must be even and at least 32");
  }
  if (std::min(options.grid.width, options.grid.height) < 1 ||
      std::max(options.grid.width, options.grid.height) > kMostCellsASide) {
    FailUsage("--grid takes 1 to {} cells a side", kMostCellsASide);
  }
  if (options.glitches > options.seconds) FailUsage("--glitches takes at most one for each second");
}

// Its draws are apart from the recording's, which is so the same with and without glitches.
CameraResponse ResponseOf(size_t subject, size_t hand, const SimulationOptions& options) {
  Random random(options.seed, 3'000'000 + 2 * subject + hand);
  CameraResponse response{options.shoulder_level,
                          DrawGlitches(options.glitches, options.glitch_kinds,
                                       SimulatedFrames(options.seconds), random)};
  for (const CameraFault& fault : options.faults) response.faults.emplace_back(fault, random);
  return response;
}

std::string ListGlitches(const std::vector<Subject>& subjects, const SimulationOptions& options) {
  CsvWriter list({"recording", "time_s", "kind", "red_gain", "green_gain", "blue_gain"});
  for (size_t index = 0; index < subjects.size(); ++index) {
    for (int hand = 0; hand < options.hands; ++hand) {
      const CameraResponse response = ResponseOf(index, hand, options);
      for (const Glitch& glitch : response.glitches) {
        list.Text(subjects[index].Recording(hand, options))
            .Number(static_cast<double>(glitch.frame) / kSimulatedFps)
            .Text(GlitchNames()[static_cast<size_t>(glitch.kind)]);
        for (const double gain : glitch.gain) list.Number(gain);
        list.EndRow();
      }
    }
  }
  return list.str();
}

}  // namespace

Path SimulateStudy(const Path& folder, const SimulationOptions& options,
                   const Provenance& provenance) {
  RequireFilmable(options);
  Path file = folder / "study.csv";
  RefuseRealStudy(file);
  FileSet files;  // New logs beside old videos would still pass for a study.
  std::vector<Subject> subjects;
  CsvWriter study(
      {"subject", "recording", "reference", "offset_s", "oximeter", "skin_tone", "data"});
  for (int index = 0; index < options.subjects; ++index) {
    Random random(options.seed, 1'000'000 + index);
    const Subject& subject = subjects.emplace_back(
        Subject{fmt::format("s{:02}", index + 1),
                Physiology(options.seed, index, options.seconds, options.breathing_hz),
                index % 2 == 0 ? OximeterModel::kCms50e : OximeterModel::kMasimo,
                static_cast<int>(random.Uniform(1, std::min(9.0, options.seconds / 6)))});
    files.Add(folder / subject.Log(), SimulateLog(subject.person, subject.oximeter, subject.late_s,
                                                  options.lag_s, options.seconds, random));
    for (int hand = 0; hand < options.hands; ++hand) {
      study.Text(subject.name)
          .Text(subject.Recording(hand, options))
          .Text(subject.Log())
          .Number(-subject.late_s);
      study.Text(subject.oximeter == OximeterModel::kCms50e ? "CMS50E" : "Masimo")
          .Text(fmt::format("Monk {}", subject.person.monk_tone))
          .Text("synthetic")
          .EndRow();
    }
  }
  const size_t count = subjects.size() * options.hands;
  Progress progress("simulating", count);
  ParallelFor(count, options.jobs, [&](size_t i) {
    const Subject& subject = subjects[i / options.hands];
    const Path path = folder / subject.Recording(i % options.hands, options);
    Random random(options.seed, 2'000'000 + 2 * (i / options.hands) + i % options.hands);
    const CameraResponse response = ResponseOf(i / options.hands, i % options.hands, options);
    files.Add(path, [&](const Path& partial) {
      if (options.traces_only) {
        WriteTrace(partial,
                   FilmTrace(subject.person, options.optics, options.grid, options.seconds, random,
                             response),
                   {}, provenance);
      } else {
        FilmVideo(subject.person, options.optics, options.size, options.seconds, random, partial,
                  response);
      }
    });
    progress.Advance();
  });
  // The list of an earlier study in this folder must not stay.
  if (const Path list = folder / "synthetic-glitches.csv";
      options.glitches > 0 || std::filesystem::exists(list))
    files.Add(list, ListGlitches(subjects, options));
  files.Add(file, study.str());
  files.Commit();
  return file;
}

}  // namespace smartphox
