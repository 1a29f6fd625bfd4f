#include "smartphox/statistics/distributions.h"

#include <boost/math/distributions/chi_squared.hpp>
#include <boost/math/distributions/fisher_f.hpp>
#include <boost/math/distributions/non_central_t.hpp>
#include <boost/math/distributions/students_t.hpp>

#include "smartphox/core/series.h"

namespace smartphox {

double StudentQuantile(double freedom, double probability) {
  return freedom > 0 ? quantile(boost::math::students_t(freedom), probability) : kMissing;
}

double StudentCdf(double freedom, double t) {
  return freedom > 0 ? cdf(boost::math::students_t(freedom), t) : kMissing;
}

double NoncentralStudentCdf(double freedom, double noncentrality, double t) {
  return freedom > 0 ? cdf(boost::math::non_central_t(freedom, noncentrality), t) : kMissing;
}

double FisherQuantile(double freedom_above, double freedom_below, double probability) {
  return freedom_above > 0 && freedom_below > 0
             ? quantile(boost::math::fisher_f(freedom_above, freedom_below), probability)
             : kMissing;
}

double ChiSquaredQuantile(double freedom, double probability) {
  return freedom > 0 ? quantile(boost::math::chi_squared(freedom), probability) : kMissing;
}

}  // namespace smartphox
