#include "smartphox/dsp/least_squares.h"

#include <Eigen/Cholesky>
#include <unsupported/Eigen/NonLinearOptimization>

namespace smartphox {
namespace {

Eigen::VectorXd VectorOf(SeriesView values) {
  return Eigen::Map<const Eigen::VectorXd>(values.data(), std::ssize(values));
}

Eigen::Map<const Eigen::MatrixXd> ByColumns(SeriesView matrix, SeriesView right_side) {
  return {matrix.data(), std::ssize(right_side), std::ssize(right_side)};
}

// What Eigen's solver asks of a problem.
struct SquaresProblem {
  const Residuals& residuals;
  Eigen::Index count;

  Eigen::Index values() const { return count; }

  int operator()(const Eigen::VectorXd& x, Eigen::VectorXd& result) const {
    residuals({x.data(), static_cast<size_t>(x.size())},
              {result.data(), static_cast<size_t>(count)});
    return 0;
  }

  // Eigen's own differences take a step in proportion to the parameter, which fails near 0.
  int df(const Eigen::VectorXd& x, Eigen::MatrixXd& jacobian) const {
    Eigen::VectorXd here(count);
    Eigen::VectorXd there(count);
    (*this)(x, here);
    for (Eigen::Index i = 0; i < x.size(); ++i) {
      Eigen::VectorXd moved = x;
      const double step = 1e-7 * (1 + std::abs(x[i]));
      moved[i] += step;
      (*this)(moved, there);
      jacobian.col(i) = (there - here) / step;
    }
    return 0;
  }
};

}  // namespace

Series MinimiseSquares(const Series& start, size_t count, const Residuals& residuals) {
  if (count < start.size()) return start;
  SquaresProblem problem{residuals, static_cast<Eigen::Index>(count)};
  Eigen::LevenbergMarquardt<SquaresProblem> solver(problem);
  solver.parameters.maxfev = 60;
  Eigen::VectorXd x = VectorOf(start);
  solver.minimize(x);
  return x.allFinite() ? Series(x.begin(), x.end()) : start;
}

Series SolveSymmetric(SeriesView matrix, SeriesView right_side) {
  const Eigen::VectorXd x = ByColumns(matrix, right_side).ldlt().solve(VectorOf(right_side));
  return {x.begin(), x.end()};
}

Series Solve(SeriesView matrix, SeriesView right_side) {
  const Eigen::MatrixXd system = ByColumns(matrix, right_side).transpose();
  const Eigen::VectorXd x = system.colPivHouseholderQr().solve(VectorOf(right_side));
  return {x.begin(), x.end()};
}

}  // namespace smartphox
