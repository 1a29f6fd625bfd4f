#include "smartphox/report/evaluation/labels.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "smartphox/report/drawing/drawing.h"

namespace smartphox {

std::string Labelled(const Results& results, const std::string& caption) {
  return caption + (results.evaluation.synthetic ? " (synthetic)" : "") +
         (results.IsVoid() ? " (void)" : "");
}

std::string ErrorTitle(const Quantity& quantity) {
  return fmt::format("{} error in {}", quantity.title, quantity.unit);
}

std::string ProtocolName(const Evaluation& evaluation) {
  const std::string name = std::array<std::string, 4>{
      evaluation.split.Name(),
      evaluation.trained_on_test ? "a model trained on some of these subjects" : "a given model",
      "given pairs", "nothing fitted"}[static_cast<size_t>(evaluation.protocol)];
  const Where& where = evaluation.options.where;
  return where.empty() ? name : name + ", where " + DescribeWhere(where);
}

std::string MethodLabel(const MethodRun& method) {
  return method.name + (method.about.from_user ? " (user's)"
                        : method.is_baseline   ? " (baseline)"
                                               : "");
}

std::string SweptLabel(const Results& results, const std::string& name) {
  const std::vector<MethodRun>& methods = results.main().run->methods;
  const auto method = std::ranges::find(methods, name, &MethodRun::name);
  return method == methods.end() ? name : MethodLabel(*method);
}

std::string ShownYesNo(const Results& results, std::optional<bool> flag) {
  return results.IsVoid() ? "void" : !flag ? "not known" : *flag ? "yes" : "no";
}

std::string Unrounded(double number) {
  return Fixed(number, number == std::floor(number) ? 0 : 6, "");
}

std::vector<std::string> MethodFolders(const std::vector<MethodRun>& methods) {
  std::vector<std::string> folders;
  std::set<std::string> taken;
  for (const MethodRun& method : methods) {
    std::string plain = Shorten(Drawable(method.name), 48);
    for (char& c : plain) {
      if (!IsLetter(c) && !IsDigit(c) && c != '-' && (c & 0x80) == 0) c = '_';
    }
    std::string folder = plain;
    for (int copy = 2; folder.empty() || !taken.insert(Folded(folder)).second; ++copy)
      folder = fmt::format("{}_{}", plain, copy);
    folders.push_back(folder);
  }
  return folders;
}

}  // namespace smartphox
