#pragma once

// Each is missing unless the degrees of freedom are positive.

namespace smartphox {

double StudentQuantile(double freedom, double probability);
double StudentCdf(double freedom, double t);
double NoncentralStudentCdf(double freedom, double noncentrality, double t);
double FisherQuantile(double freedom_above, double freedom_below, double probability);
double ChiSquaredQuantile(double freedom, double probability);

}  // namespace smartphox
